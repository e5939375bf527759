using Earshot.Serialization;

namespace Earshot.LetterToSound;

/// <summary>A graphone: a letter with the phones that it stands for, which may be none.</summary>
/// <param name="First">The index of a phone, or <see cref="None"/>; so is the second.</param>
internal readonly record struct Graphone(char Letter, byte First, byte Second)
{
    public const byte None = byte.MaxValue;
}

/// <summary>
/// Letter-to-sound conversion by a joint-sequence model (Bisani and Ney, 2008): an n-gram over graphones, which reads a
/// word from its end. The search is in integers, so a word has the same guess everywhere and for ever.
/// </summary>
internal sealed class JointSequenceModel
{
    /// <summary>The token at both ends of a word. Each graphone's is its index.</summary>
    public const byte Boundary = 0;

    /// <summary>Wider finds a likelier reading of a few words in a thousand, and takes longer for all.</summary>
    private const int BeamWidth = 8;

    private const int BeamCost = 7 * GraphoneNGram.CostsPerNat;

    /// <summary>The search of a word up to this length fits on the stack.</summary>
    private const int UsualLength = 32;

    private readonly Graphone[] _graphones;
    private readonly GraphoneNGram _ngram;
    private readonly Dictionary<char, (int First, int Count)> _tokensOfLetters = [];

    /// <param name="graphones">In the order of their letters, after one for the boundary.</param>
    public JointSequenceModel(string[] phones, Graphone[] graphones, GraphoneNGram ngram)
    {
        Require.Within(graphones.Length, 1, byte.MaxValue, "number of graphones");
        foreach ((int token, (char letter, byte first, byte second)) in graphones.Index().Skip(1))
        {
            Require.That(letter >= graphones[token - 1].Letter, "order of graphones");
            Require.That(IsPhone(first) && IsPhone(second), "graphone");
            (int start, int count) = _tokensOfLetters.GetValueOrDefault(letter, (token, 0));
            _tokensOfLetters[letter] = (start, count + 1);
        }

        (Phones, _graphones, _ngram) = (phones, graphones, ngram);

        bool IsPhone(byte phone) => phone == Graphone.None || phone < phones.Length;
    }

    public string[] Phones { get; }

    public static JointSequenceModel Read(FieldReader fields) =>
        new(fields.Strings(), fields.Array<Graphone>(), GraphoneNGram.Read(fields));

    public void Write(SectionWriter file)
    {
        file.Strings(Phones);
        file.Array(_graphones);
        _ngram.Write(file);
    }

    /// <summary>The likeliest phones of a word in lower case. Letters that the model never saw are silent.</summary>
    public byte[] Guess(ReadOnlySpan<char> word) => GuessSeveral(word, count: 1, margin: 0)[0].Phones;

    /// <summary>The N best different readings, with their costs.</summary>
    /// <param name="margin">How much more than the best a reading may cost.</param>
    public List<(byte[] Phones, int Cost)> GuessSeveral(ReadOnlySpan<char> word, int count, int margin)
    {
        // Each step's survivors follow those of the step before, the best first.
        int room = 1 + BeamWidth * (word.Length + 1);
        Span<Hypothesis> paths = word.Length <= UsualLength ? stackalloc Hypothesis[room] : new Hypothesis[room];
        paths[0] = new Hypothesis(History: Boundary, Cost: 0, Previous: -1);
        (int first, int end) = (0, 1);
        for (int i = word.Length - 1; i >= 0; i--)
        {
            if (_tokensOfLetters.TryGetValue(word[i], out var tokens))
            {
                (first, end) = (end, Extend(paths, first, end, tokens));
            }
        }

        List<(byte[] Phones, int Cost)> readings = [];
        foreach (Hypothesis last in paths[end..Extend(paths, first, end, (Boundary, 1))])
        {
            if (readings.Count == count || last.Cost > paths[end].Cost + margin)
            {
                break;
            }

            byte[] phones = TraceBack(paths, last.Previous);
            if (!readings.Exists(other => other.Phones.SequenceEqual(phones)))
            {
                readings.Add((phones, last.Cost));
            }
        }

        return readings;
    }

    private byte[] TraceBack(ReadOnlySpan<Hypothesis> paths, int last)
    {
        List<byte> phones = new(UsualLength);
        for (int path = last; path > 0; path = paths[path].Previous)
        {
            (_, byte first, byte second) = _graphones[(byte)paths[path].History];
            phones.AddRange(first == Graphone.None ? [] : second == Graphone.None ? [first] : [first, second]);
        }

        return [.. phones];
    }

    /// <summary>Puts the survivors of one more letter after the last step's, and returns where they end.</summary>
    private int Extend(Span<Hypothesis> paths, int first, int end, (int First, int Count) tokens)
    {
        Span<int> costs = stackalloc int[tokens.Count];
        Span<Hypothesis> beam = paths.Slice(end, BeamWidth);
        int count = 0;
        for (int path = first; path < end && paths[path].Cost <= paths[first].Cost + BeamCost; path++)
        {
            Hypothesis old = paths[path];
            _ngram.Score(old.History, tokens.First, costs);
            for (int i = 0; i < costs.Length; i++)
            {
                int cost = old.Cost + costs[i];
                if (count == BeamWidth && beam[^1].Cost <= cost)
                {
                    continue;
                }

                int place = (count = Math.Min(count + 1, BeamWidth)) - 1;
                for (; place > 0 && beam[place - 1].Cost > cost; place--)
                {
                    beam[place] = beam[place - 1];
                }

                beam[place] = new Hypothesis(old.History << 8 | (byte)(tokens.First + i), cost, path);
            }
        }

        return end + count;
    }

    private readonly record struct Hypothesis(ulong History, int Cost, int Previous);
}
