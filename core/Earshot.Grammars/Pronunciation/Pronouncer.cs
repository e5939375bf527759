using Earshot.Automata;
using Earshot.Text;

namespace Earshot.Pronunciation;

/// <summary>The pronunciations of a grammar's words.</summary>
/// <param name="Phones">For each word, those of each way to say it.</param>
/// <param name="Guessed">The words that were guessed this time.</param>
internal sealed record Pronounced(string[] Words, int[][][] Phones, int[] Guessed);

/// <summary>
/// Lexicon look-up for a grammar's words, with grapheme-to-phoneme conversion of the rest if its phones are English.
/// </summary>
internal sealed class Pronouncer(Lexicon lexicon)
{
    /// <summary>Each search for near matches takes a millisecond or two, and nobody reads so many.</summary>
    private const int MaxSearches = 1000, MaxSearchesForGuesses = 30;

    /// <summary>So many words take some milliseconds, and are worth a thread.</summary>
    private const int WordsForHelper = 300;

    private readonly WordGuesser? _guesser = WordGuesser.For(lexicon);

    public Lexicon Lexicon => lexicon;

    public bool IsEnglish => _guesser is not null;

    public bool CanSay(string word) => (IsEnglish && WordGuesser.CanGuess(word)) || lexicon.Has(word);

    /// <param name="earlier">Its words are not looked up, guessed or reported again.</param>
    /// <exception cref="InputException">
    /// With a line for each word that has none, or a bad line in a dictionary.
    /// </exception>
    public Pronounced Pronounce(FiniteStateGrammar grammar, Pronounced? earlier = null)
    {
        CheckDictionaries(grammar.Words);
        Dictionary<string, int[][]> known = new(earlier?.Words.Zip(earlier.Phones, KeyValuePair.Create) ?? []);
        int[][][] phones = new int[grammar.Words.Length][][];
        bool[] isGuessed = new bool[phones.Length];
        Spread(phones.Length, index =>
        {
            string word = grammar.Words[index];
            phones[index] = known.GetValueOrDefault(word) ?? lexicon.Find(word);
            if (phones[index] is [])
            {
                (phones[index], isGuessed[index]) = (_guesser?.Guess(word) ?? [], true);
            }
        });

        List<int> guessed = [.. Enumerable.Range(0, phones.Length).Where(word => isGuessed[word])];
        return guessed.FindAll(word => phones[word] is []) is [_, ..] missing
            ? throw new InputException(string.Join('\n', missing.Select((word, rank) => Refuse(grammar, word, rank))))
            : new Pronounced(grammar.Words, phones, [.. guessed]);
    }

    /// <summary>
    /// The guesses as lines of a dictionary. A comment gives each word's place, and what was perhaps meant.
    /// </summary>
    public IEnumerable<string> Describe(FiniteStateGrammar grammar, Pronounced pronounced)
    {
        int searches = 0;
        foreach (int index in pronounced.Guessed)
        {
            string word = grammar.Words[index];
            bool mayBeSlip = !grammar.IsListed(index) && _guesser!.IsUnexplained(word);
            string? meant = mayBeSlip && searches++ < MaxSearchesForGuesses ? NearWords.FindMeant(lexicon, word) : null;
            string comment = $"  # {grammar.Origins[index]}{(meant is null ? "" : $"; did you mean \"{meant}\"?")}";
            foreach ((int variant, int[] phones) in pronounced.Phones[index].Index())
            {
                string sounds = string.Join(' ', Array.ConvertAll(phones, phone => lexicon.Phones[phone]));
                yield return variant == 0 ? $"{word} {sounds}{comment}" : $"{word}({variant + 1}) {sounds}";
            }
        }
    }

    /// <summary>Does some work for each of so many words, on several processors if there are enough words.</summary>
    private static void Spread(int count, Action<int> work)
    {
        int next = -1;
        void Run()
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                work(index);
            }
        }

        Task[] helpers = new Task[Math.Min(Environment.ProcessorCount - 1, count / WordsForHelper)];
        foreach (ref Task helper in helpers.AsSpan())
        {
            helper = Task.Factory.StartNew(Run, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }

        Run();
        Array.ForEach(helpers, helper => helper.GetAwaiter().GetResult());
    }

    private void CheckDictionaries(string[] words)
    {
        var faults = new Faults();
        HashSet<string> used = lexicon.BadLines is [] ? [] : [.. words];
        foreach (BadLine line in lexicon.BadLines.Where(line => used.Contains(line.Word)))
        {
            faults.Add(line.Place, line.Fault);
        }

        faults.ThrowIfAny();
    }

    private string Refuse(FiniteStateGrammar grammar, int word, int rank)
    {
        string[] matches = rank < MaxSearches ? NearWords.Find(lexicon, grammar.Words[word]) : [];
        string advice = matches.Length > 0
            ? $"write {Spelling.Alternatives([.. matches.Select(match => $"\"{match}\"")])} if you meant that, or "
            : "";
        return $"{grammar.Origins[word]}: \"{grammar.Words[word]}\" is not in the dictionary; "
            + $"{advice}add it with --dictionary";
    }
}
