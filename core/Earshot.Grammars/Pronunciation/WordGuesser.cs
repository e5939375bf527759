using System.Buffers;
using System.Text.RegularExpressions;
using Earshot.LetterToSound;
using Earshot.Text;

namespace Earshot.Pronunciation;

/// <summary>
/// Grapheme-to-phoneme conversion of out-of-vocabulary English words: from known parts where there are some, letter by
/// letter for an initialism, and otherwise by the letter-to-sound model.
/// </summary>
internal sealed partial class WordGuesser
{
    /// <summary>More catch more ways to say a name, and make more of other words sound like it.</summary>
    public const int MaxGuesses = 3, MaxOfCompound = 4;

    /// <summary>How much less likely than the best a guess may be.</summary>
    public const int Margin = 3 * GraphoneNGram.CostsPerNat;

    /// <summary>CMUdict has a surname for nearly any three letters, so shorter parts prove nothing.</summary>
    private const int ShortestPart = 4;

    private const int LongestInitialism = 5;

    /// <summary>Letters that cost more than this each, with the word's end, are seldom a word of English.</summary>
    private const int OddLetterCost = 4 * GraphoneNGram.CostsPerNat;

    private static readonly SearchValues<char> Vowels = SearchValues.Create("aeiouy");

    private static readonly (string Letters, string Phones)[] Prefixes =
    [
        ("un", "AH N"), ("re", "R IY"), ("de", "D IY"), ("pre", "P R IY"), ("dis", "D IH S"), ("non", "N AA N"),
        ("sub", "S AH B"), ("mis", "M IH S"), ("out", "AW T"), ("eco", "IY K OW"),
    ];

    private readonly Lexicon _lexicon;
    private readonly Lexicon _english;

    /// <summary>For each English phone, its number in the lexicon.</summary>
    private readonly int[] _phoneNumbers;

    private WordGuesser(Lexicon lexicon, int[] phoneNumbers) =>
        (_lexicon, _english, _phoneNumbers) = (lexicon, Lexicon.Read([], PronunciationModel.English), phoneNumbers);

    private static JointSequenceModel Model => PronunciationModel.English.Guesser;

    [GeneratedRegex("[a-z']*[a-z][a-z']*|[0-9]+(\\.[0-9]+)?|[&+@%]")]
    private static partial Regex Part { get; }

    /// <summary>Consonants that neither start nor end a word of English, as those of "hdmi" and "usbc".</summary>
    [GeneratedRegex("^[^aeiouys][^aeiouyhc][^aeiouy]|^(ss|w[^aeiouyhr])|[^aeiouy]{2}[^aeiouyshtzd]$")]
    private static partial Regex OddCluster { get; }

    /// <summary>Null unless the lexicon has the phones of English.</summary>
    public static WordGuesser? For(Lexicon lexicon)
    {
        List<string> phones = [.. lexicon.Phones];
        int[] numbers = Array.ConvertAll(Model.Phones, phones.IndexOf);
        return numbers.AsSpan(1).Contains(-1) ? null : new WordGuesser(lexicon, numbers);
    }

    /// <summary>Numerals alone, as in 1-5, may be a range, a score or a telephone number, and get no guess.</summary>
    public static bool CanGuess(string word) =>
        Romanization.Of(word, keepsSounds: false) is string plain && plain.AsSpan().ContainsAnyInRange('a', 'z');

    /// <summary>It is one plain word, with no part that is known, and so may be a slip of the hand.</summary>
    public bool IsUnexplained(string word) =>
        word.All(letter => letter is (>= 'a' and <= 'z') or '\'') && !IsInitialism(word) && Prefixed(word) is [];

    /// <summary>The likeliest first; none unless it <see cref="CanGuess"/>.</summary>
    public int[][] Guess(string word)
    {
        if (!CanGuess(word))
        {
            return [];
        }

        if (!word.AsSpan().ContainsAnyExceptInRange('a', 'z'))
        {
            return GuessLetters(word);
        }

        string plain = Romanization.Of(word, keepsSounds: false)!;
        string[] parts = [.. Part.Matches(Known(plain) is [] ? Romanization.Of(word, keepsSounds: true)! : plain)
            .Select(match => match.Value)];
        bool hasDigits = plain.AsSpan().ContainsAnyInRange('0', '9');
        return Known(plain) is [_, ..] known ? known
            : parts is [] ? Spell(plain)
            : [.. Variants.Distinct(Variants.Join(parts.Select(part => GuessPart(part, hasDigits))))
                .Take(MaxOfCompound)];
    }

    private static bool IsInitialism(string letters) =>
        !letters.AsSpan().ContainsAny(Vowels) || (letters.Length <= LongestInitialism && OddCluster.IsMatch(letters));

    /// <param name="hasDigits">Its word is a code such as "a4", where a letter or two are spelt out.</param>
    private int[][] GuessPart(string part, bool hasDigits) => part switch
    {
        "&" => Known("and"),
        "+" => Known("plus"),
        "@" => Known("at"),
        "%" => Known("percent"),
        _ when Numerals.Spell(part) is string words => [Variants.Join(words.Split(' ').Select(Known))[0]],
        { Length: 1 } => Spell(part),
        { Length: 2 } when hasDigits => Spell(part),
        _ when Known(part) is [_, ..] known => known,
        [_, .., '\'', 's'] => Array.ConvertAll(GuessPart(part[..^2], hasDigits), Possessive),
        _ => GuessLetters(part.Replace("'", "")),
    };

    private int[][] GuessLetters(string letters)
    {
        List<(byte[] Phones, int Cost)> readings = Model.GuessSeveral(letters, MaxGuesses, Margin);
        int[][] sounded = [.. readings.Where(own => own.Phones is not []).Select(own => Renumber(own.Phones))];
        if (sounded is [] || IsInitialism(letters))
        {
            return Spell(letters);
        }

        bool mayBeSpelt = letters.Length < LongestInitialism && readings[0].Cost > OddLetterCost * (letters.Length + 1);
        int[][] built = mayBeSpelt ? Spell(letters) : Prefixed(letters) is [_, ..] own ? own : Compounded(letters);
        int[][] all = built is [] ? [sounded[0], .. WithLastE(letters), .. sounded[1..]] : [built[0], .. sounded];
        return [.. Variants.Distinct(all).Take(MaxGuesses)];
    }

    /// <summary>English leaves a last e silent, and most other languages' names do not.</summary>
    private int[][] WithLastE(string letters) =>
        letters is [.., char before, 'e'] && !Vowels.Contains(before)
            ? [Renumber(Model.Guess($"{letters[..^1]}ay"))]
            : [];

    private int[][] Prefixed(string word)
    {
        foreach ((string letters, string phones) in Prefixes)
        {
            if (word.StartsWith(letters, StringComparison.Ordinal) && IsPart(word[letters.Length..]))
            {
                return Variants.Join([Parse(phones)], Known(word[letters.Length..]));
            }
        }

        return [];
    }

    private int[][] Compounded(string word)
    {
        for (int cut = word.Length - ShortestPart; cut >= ShortestPart; cut--)
        {
            if (IsPart(word[cut..]) && IsPart(word[..cut]))
            {
                return Variants.Join(Known(word[..cut]), Known(word[cut..]));
            }
        }

        return [];
    }

    private bool IsPart(string letters) => letters.Length >= ShortestPart && _english.HasEntry(letters);

    /// <summary>CMUdict has the name of each letter with a full stop after it.</summary>
    private int[][] Spell(string letters) =>
        [[.. letters.Where(char.IsAsciiLetter).SelectMany(letter => Renumber(_english.Find($"{letter}.")[0]))]];

    private int[] Possessive(int[] stem) =>
    [
        .. stem,
        .. Parse(_lexicon.Phones[stem[^1]] switch
        {
            "S" or "Z" or "SH" or "ZH" or "CH" or "JH" => "IH Z",
            "P" or "T" or "K" or "F" or "TH" => "S",
            _ => "Z",
        }),
    ];

    private int[][] Known(string word) =>
        _lexicon.Find(word) is [_, ..] own ? own : Array.ConvertAll(_english.Find(word), Renumber);

    private int[] Parse(string phones) =>
        Array.ConvertAll(phones.Split(' '), phone => _phoneNumbers[Array.IndexOf(Model.Phones, phone)]);

    private int[] Renumber(int[] english) => Array.ConvertAll(english, phone => _phoneNumbers[phone]);

    private int[] Renumber(byte[] english) => Array.ConvertAll(english, phone => _phoneNumbers[phone]);
}
