using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Orthography;
using Earshot.Tools.Grammars.Text;
using Earshot.Tools.LetterToSound;

namespace Earshot.Tools.Grammars;

/// <summary>
/// The pronunciation lexicon, from dictionaries in CMU's format, with a word and its phones on each line, and perhaps
/// from a <see cref="PronunciationModel"/> before them.
/// </summary>
/// <remarks>Reading is over before the runtime would optimise it unasked, so its inner methods ask.</remarks>
internal sealed partial class Lexicon
{
    /// <summary>The pronunciations of a compound multiply with its parts. The later ones are the rarer.</summary>
    private const int MaxCompoundPronunciations = 16;

    /// <summary>Each search for near matches takes a millisecond or two, and nobody reads so many.</summary>
    private const int MaxSearches = 1000;

    /// <summary>A little under that of CMU's dictionary, so that the table of words is sized once.</summary>
    private const int TypicalLineLength = 24;

    /// <summary>Null takes any phone, as it is written.</summary>
    private readonly IReadOnlyCollection<string>? _phoneNames;

    private readonly PronunciationModel? _model;

    /// <summary>The names of the phones, and the other ways to write them that have been met.</summary>
    private readonly Dictionary<string, int> _phoneNumbers = [];

    /// <summary>For each word, the last of its entries.</summary>
    private readonly Dictionary<string, int> _words = [];
    private readonly List<Entry> _entries = [];
    private readonly List<int> _phones = [];

    private Lexicon(IReadOnlyCollection<string>? phones, PronunciationModel? model = null)
    {
        (_phoneNames, _model) = (phones, model);
        foreach ((int number, string name) in (phones ?? []).Index())
        {
            _phoneNumbers.TryAdd(name, number);
        }

        // Dictionaries that were written for Sphinx's model may have its two noises, which a network hears as silence.
        foreach (string noise in model is null ? [] : (string[])["+NSN+", "+SPN+", "+nsn+", "+spn+"])
        {
            _phoneNumbers.TryAdd(noise, 0);
        }
    }

    public IEnumerable<string> Words => _words.Keys.Union(_model?.Vocabulary.Words() ?? []);

    /// <summary>Two cells with several phones each, which are more likely two pronunciations than one.</summary>
    [GeneratedRegex("""\w +\w+[ "]*[,;\t][ ",;\t]*\w+ +\w""")]
    private static partial Regex SeveralCells { get; }

    /// <param name="paths">Later files add to earlier ones.</param>
    /// <param name="phones">Those of the acoustic model.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Lexicon Read(IEnumerable<string> paths, IReadOnlyCollection<string> phones) =>
        new Lexicon(phones).AddFiles(paths);

    /// <summary>The words and the phones of a model, whose first phone is silence, and more words from files.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Lexicon Read(IEnumerable<string> paths, PronunciationModel model) =>
        new Lexicon(model.Guesser.Phones, model).AddFiles(paths);

    /// <summary>The phones that dictionaries use, as they are written and in ordinal order.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static string[] PhonesOf(IEnumerable<string> paths) =>
        [.. new Lexicon(phones: null).AddFiles(paths)._phoneNumbers.Keys.Order(StringComparer.Ordinal)];

    public bool Has(string word) => Find(word).Length > 0;

    /// <summary>
    /// A word's pronunciations as indices of phones, or none if it is unknown. An abbreviation may lack its full stop,
    /// and a word with hyphens may be made of known parts.
    /// </summary>
    public int[][] Find(string word)
    {
        word = TextNormalizer.Fold(Spoken.Plain(word));
        if ((LookUp(word) ?? LookUp($"{word}.")) is int[][] found)
        {
            return found;
        }

        if (word.Split('-', StringSplitOptions.RemoveEmptyEntries) is not { Length: > 1 } parts)
        {
            return [];
        }

        return parts.Select(Find).Aggregate((heads, tails) => [.. heads
            .SelectMany(_ => tails, int[] (head, tail) => [.. head, .. tail])
            .Take(MaxCompoundPronunciations)]);
    }

    /// <summary>The pronunciations of each of the grammar's words.</summary>
    /// <exception cref="InputException">With a line for each word that has none.</exception>
    public int[][][] Pronounce(Grammar grammar)
    {
        int[][][] pronunciations = Array.ConvertAll(grammar.Words, Find);
        int[] missing = [.. Enumerable.Range(0, pronunciations.Length).Where(word => pronunciations[word].Length == 0)];
        if (missing.Length == 0)
        {
            return pronunciations;
        }

        var near = new NearWords(Words);
        throw new InputException(string.Join('\n', missing.Select((word, index) =>
        {
            string[] matches = index < MaxSearches ? near.Find(grammar.Words[word]) : [];
            string advice = matches.Length > 0
                ? $"write {Spelling.Alternatives([.. matches.Select(match => $"\"{match}\"")])} if you meant that, or "
                : "";
            return $"{grammar.Origins[word]}: \"{grammar.Words[word]}\" is not in the dictionary; "
                + $"{advice}add it with --dictionary";
        })));
    }

    /// <summary>Cuts off the first run of characters that part no fields, or the mark of a comment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<char> TakeField(scoped ref ReadOnlySpan<char> line)
    {
        while (line is not ([] or [';', ';', ..]) && Parts(line, 0))
        {
            line = line[1..];
        }

        int length = line is [';', ';', ..] ? 2 : 0;
        while (length < line.Length && !Parts(line, length))
        {
            length++;
        }

        ReadOnlySpan<char> field = line[..length];
        line = line[length..];
        return field;
    }

    /// <summary>A blank, or what a spreadsheet puts around a cell. The comma in 2,5 is neither.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Parts(ReadOnlySpan<char> line, int at) => line[at] switch
    {
        ',' => at == 0 || line[(at - 1)..] is not [>= '0' and <= '9', _, >= '0' and <= '9', ..],
        ';' or '"' => true,
        char other => char.IsWhiteSpace(other),
    };

    private static bool EndsLine(ReadOnlySpan<char> field) =>
        field is [] or ['#', ..] or [';', ';', ..] or ['/', '/', ..];

    /// <summary>"read(2)" is a second way to say "read".</summary>
    private static ReadOnlySpan<char> WithoutVariant(ReadOnlySpan<char> word) =>
        word is [.., ')'] && word.LastIndexOf('(') is > 0 and int bracket ? word[..bracket] : word;

    private Lexicon AddFiles(IEnumerable<string> paths)
    {
        var faults = new Faults();
        foreach (string path in paths)
        {
            AddLines(path, DictionaryTable.Flatten(Spoken.Plain(SourceText.ReadDictionary(path))), faults);
        }

        faults.ThrowIfAny();
        return this;
    }

    private void AddLines(string path, string text, Faults faults)
    {
        _words.EnsureCapacity(_words.Count + text.Length / TypicalLineLength);
        int number = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            number++;
            if (AddLine(line) is string fault)
            {
                faults.Add(new Place(path, number), fault);
            }
        }
    }

    /// <summary>Returns "cause; cure" if the line is bad.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? AddLine(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> word = TakeField(ref line);
        if (EndsLine(word))
        {
            return null;
        }

        int start = _phones.Count;
        ReadOnlySpan<char> rest = line;
        var numbers = _phoneNumbers.GetAlternateLookup<ReadOnlySpan<char>>();
        for (ReadOnlySpan<char> phone = TakeField(ref line); !EndsLine(phone); phone = TakeField(ref line))
        {
            if (!numbers.TryGetValue(phone, out int number) && !TryLearnPhone(phone.ToString(), out number))
            {
                return $"\"{phone}\" in \"{word}\" is not a phone of the acoustic model; "
                    + $"use {Spelling.Alternatives(_phoneNames!)}";
            }

            _phones.Add(number);
        }

        if (_phones.Count == start)
        {
            return $"\"{word}\" has no phones; write them after it with spaces between, as in: hello HH AH L OW";
        }

        if (rest[..^line.Length] is var written && written.ContainsAny(",;\t") && SeveralCells.IsMatch(written))
        {
            return $"\"{word}\" has phones in several cells; give each pronunciation a line of its own";
        }

        string key = TextNormalizer.Fold(WithoutVariant(word).ToString());
        ref int last = ref CollectionsMarshal.GetValueRefOrAddDefault(_words, key, out bool isKnown);
        _entries.Add(new Entry(start, _phones.Count - start, isKnown ? last : -1));
        last = _entries.Count - 1;
        return null;
    }

    /// <summary>Allows for another case and a stress digit, unless the model itself tells them apart.</summary>
    private bool TryLearnPhone(string written, out int number)
    {
        if (_phoneNames is null)
        {
            return _phoneNumbers.TryAdd(written, number = _phoneNumbers.Count);
        }

        string unstressed = written is [_, .., >= '0' and <= '2'] ? written[..^1] : written;
        string? name = Named(written, StringComparison.OrdinalIgnoreCase)
            ?? Named(unstressed, StringComparison.Ordinal)
            ?? Named(unstressed, StringComparison.OrdinalIgnoreCase);
        number = name is null ? -1 : _phoneNumbers[written] = _phoneNumbers[name];
        return name is not null;

        string? Named(string text, StringComparison how) =>
            _phoneNames.FirstOrDefault(phone => phone.Equals(text, how));
    }

    /// <summary>In the order of the files, and each once: some differ only in stress. Null if there are none.</summary>
    private int[][]? LookUp(string word)
    {
        Stack<int[]> found = [];
        for (int entry = _words.GetValueOrDefault(word, -1); entry >= 0; entry = _entries[entry].Previous)
        {
            found.Push([.. _phones.Slice(_entries[entry].Start, _entries[entry].Length)]);
        }

        IEnumerable<int[]> known =
            (_model?.Find(word) ?? []).Select(phones => Array.ConvertAll(phones, phone => (int)phone));
        return known.Concat(found).DistinctBy(phones => string.Join(' ', phones)).ToArray() is [_, ..] all ? all : null;
    }

    /// <param name="Start">Of its phones, among those of all entries.</param>
    /// <param name="Previous">The same word's entry before this one, or −1.</param>
    private readonly record struct Entry(int Start, int Length, int Previous);
}
