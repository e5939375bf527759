using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Earshot.Orthography;
using Earshot.Text;

namespace Earshot.Pronunciation;

/// <summary>A line of a dictionary that gives its word no pronunciation.</summary>
/// <param name="Fault">"cause; cure".</param>
internal sealed record BadLine(string Word, Place Place, string Fault);

/// <summary>The entries of dictionaries in CMU's format, with a word and its phones on each line.</summary>
/// <remarks>Reading is over before the runtime would optimise it unasked, so its inner methods ask.</remarks>
internal sealed partial class DictionaryReader
{
    /// <summary>A little under that of CMU's dictionary, so that the table of words is sized once.</summary>
    private const int TypicalLineLength = 24;

    /// <summary>Null takes any phone, as it is written.</summary>
    private readonly IReadOnlyCollection<string>? _phoneNames;

    /// <summary>The names of the phones, and the other ways to write them that have been met.</summary>
    private readonly Dictionary<string, int> _phoneNumbers = [];

    /// <summary>For each word, the last of its entries.</summary>
    private readonly Dictionary<string, int> _words = [];
    private readonly List<Entry> _entries = [];
    private readonly List<int> _phones = [];

    /// <param name="paths">Later files add to earlier ones.</param>
    /// <param name="silent">More phones, which stand for the first one.</param>
    /// <exception cref="InputException">A file cannot be read.</exception>
    public DictionaryReader(IEnumerable<string> paths, IReadOnlyCollection<string>? phones, params string[] silent)
    {
        _phoneNames = phones;
        foreach ((int number, string name) in (phones ?? []).Index())
        {
            _phoneNumbers.TryAdd(name, number);
        }

        Array.ForEach(silent, name => _phoneNumbers.TryAdd(name, 0));
        foreach (string path in paths)
        {
            AddLines(path, DictionaryTable.Flatten(Spoken.Plain(SourceText.ReadDictionary(path))));
        }
    }

    public List<BadLine> BadLines { get; } = [];

    public IEnumerable<string> Words => _words.Keys;

    /// <summary>In every way that they have been written.</summary>
    public IEnumerable<string> Phones => _phoneNumbers.Keys;

    /// <summary>Two cells with several phones each, which are more likely two pronunciations than one.</summary>
    [GeneratedRegex("""\w +\w+[ "]*[,;\t][ ",;\t]*\w+ +\w""")]
    private static partial Regex SeveralCells { get; }

    private string PhoneAdvice => field ??= Spelling.Alternatives(_phoneNames!);

    public bool Has(string word) => _words.ContainsKey(word);

    /// <summary>A word's pronunciations, in the order of the files.</summary>
    public int[][] Find(string word)
    {
        int[][] found = [];
        for (int entry = _words.GetValueOrDefault(word, -1); entry >= 0; entry = _entries[entry].Previous)
        {
            found = [[.. _phones.Slice(_entries[entry].Start, _entries[entry].Length)], .. found];
        }

        return found;
    }

    /// <exception cref="InputException">With a line for each bad one.</exception>
    public DictionaryReader Checked()
    {
        var faults = new Faults();
        BadLines.ForEach(line => faults.Add(line.Place, line.Fault));
        faults.ThrowIfAny();
        return this;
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
    private static string KeyOf(ReadOnlySpan<char> word) => TextNormalizer.Fold(
        (word is [.., ')'] && word.LastIndexOf('(') is > 0 and int bracket ? word[..bracket] : word).ToString());

    private void AddLines(string path, string text)
    {
        _words.EnsureCapacity(_words.Count + text.Length / TypicalLineLength);
        int number = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            number++;
            if (AddLine(line) is string fault)
            {
                ReadOnlySpan<char> rest = line;
                BadLines.Add(new BadLine(KeyOf(TakeField(ref rest)), new Place(path, number), fault));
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
                    + $"use {PhoneAdvice}";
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

        ref int last = ref CollectionsMarshal.GetValueRefOrAddDefault(_words, KeyOf(word), out bool isKnown);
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

    /// <param name="Start">Of its phones, among those of all entries.</param>
    /// <param name="Previous">The same word's entry before this one, or −1.</param>
    private readonly record struct Entry(int Start, int Length, int Previous);
}
