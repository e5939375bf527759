using System.Runtime.CompilerServices;
using Earshot.Serialization;

namespace Earshot.LetterToSound;

/// <summary>
/// A sorted list of words in ASCII, front-coded in blocks, each with a few bytes of its own or none. An entry is the
/// number of letters that it shares with the one before, whose top bit says that it has such bytes; its other letters,
/// of which the last has its top bit set; and perhaps a count and those bytes.
/// </summary>
internal sealed class Vocabulary
{
    public const int MaxWordLength = 100;

    private const int BlockWords = 32;
    private const byte Mark = 0x80;

    private readonly ReadOnlyMemory<byte> _entries;
    private readonly int[] _blockStarts;

    private Vocabulary(ReadOnlyMemory<byte> entries, int[] blockStarts)
    {
        Require.AllWithin(blockStarts, 0, entries.Length - 1, "list of words");
        (_entries, _blockStarts) = (entries, blockStarts);
    }

    public static bool CanHold(string word) => word.Length is > 0 and <= MaxWordLength && word.All(char.IsAscii);

    /// <param name="words">Each is one that it <see cref="CanHold"/>, and has at most 255 bytes.</param>
    public static Vocabulary Of(IEnumerable<(string Word, byte[] Bytes)> words)
    {
        (List<byte> entries, List<int> starts, string last) = ([], [], "");
        foreach ((int index, (string word, byte[] bytes))
            in words.OrderBy(own => own.Word, StringComparer.Ordinal).Index())
        {
            int shared = index % BlockWords == 0 ? 0 : word.AsSpan().CommonPrefixLength(last);
            starts.AddRange(index % BlockWords == 0 ? [entries.Count] : []);
            entries.Add((byte)(shared | (bytes.Length > 0 ? Mark : 0)));
            entries.AddRange(word[shared..].Select(letter => (byte)letter));
            entries[^1] |= Mark;
            entries.AddRange(bytes.Length > 0 ? [checked((byte)bytes.Length), .. bytes] : []);
            last = word;
        }

        return new Vocabulary(entries.ToArray(), [.. starts]);
    }

    public static Vocabulary Read(FieldReader fields) => new(fields.BytesOf<byte>(), fields.Array<int>());

    public void Write(SectionWriter file)
    {
        file.Array(_entries.ToArray());
        file.Array(_blockStarts);
    }

    /// <summary>Those that pass a test, in order. The others take no memory.</summary>
    public List<string> Words(Predicate<ReadOnlySpan<char>> isWanted)
    {
        ReadOnlySpan<byte> entries = _entries.Span;
        Span<char> letters = stackalloc char[MaxWordLength];
        List<string> words = [];
        for (int at = 0; at < entries.Length;)
        {
            Span<char> word = letters[..ReadEntry(entries, ref at, letters, out _)];
            if (isWanted(word))
            {
                words.Add(word.ToString());
            }
        }

        return words;
    }

    public bool TryFind(ReadOnlySpan<char> word, out ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> entries = _entries.Span;
        Span<char> letters = stackalloc char[MaxWordLength];
        (int low, int high) = (0, _blockStarts.Length);
        while (high - low > 1)
        {
            int middle = (low + high) / 2, start = _blockStarts[middle];
            bool isAfter = letters[..ReadEntry(entries, ref start, letters, out _)].SequenceCompareTo(word) > 0;
            (low, high) = isAfter ? (low, middle) : (middle, high);
        }

        for (int at = _blockStarts.ElementAtOrDefault(low), left = BlockWords; left > 0 && at < entries.Length; left--)
        {
            if (letters[..ReadEntry(entries, ref at, letters, out bytes)].SequenceEqual(word))
            {
                return true;
            }
        }

        bytes = [];
        return false;
    }

    /// <summary>Returns the length of the word, whose shared letters are there already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadEntry(
        ReadOnlySpan<byte> entries, scoped ref int at, scoped Span<char> letters, out ReadOnlySpan<byte> bytes)
    {
        (bool hasBytes, int length) = (entries[at] >= Mark, entries[at++] & ~Mark);
        do
        {
            letters[length++] = (char)(entries[at] & ~Mark);
        }
        while (entries[at++] < Mark);

        bytes = hasBytes ? entries.Slice(at + 1, entries[at]) : [];
        at += hasBytes ? 1 + bytes.Length : 0;
        return length;
    }
}
