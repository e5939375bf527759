using System.Text;

namespace Earshot.Tests.Unit.Fuzzing;

/// <summary>Damages a good file in one to three places, mostly where a parser has something to decide.</summary>
internal sealed class Mutator(Random random)
{
    /// <summary>Of a file's first bytes, or of a section's first and last, where the counts and settings are.</summary>
    private const int Edge = 96;

    private static readonly long[] Numbers =
    [
        0, 1, 2, -1, -2, 0x7F, 0x80, 0xFF, 0x100, 0x7FFF, 0x8000, 0xFFFF, 0x1_0000, 0x10_0000, 0xFFF_FFF0, 0x4000_0000,
        int.MaxValue, int.MinValue,
        .. new[] { float.NaN, float.PositiveInfinity, float.MaxValue, float.MinValue, 1e9f, -80f, 80f, 1e-30f }
            .Select(value => (long)BitConverter.SingleToInt32Bits(value)),
    ];

    private static readonly string[] Snippets =
    [
        .. "[]{}()<>=|*+/.,;:\"'\\#-_%&@ \t\n\r\0\e".Select(c => $"{c}"),
        "é", "e\u0301", "\u0301", "“", "’", "İ", "\u00A0", "\uFEFF", "\u2028", "😀", "٣", "//", "/*", "*/",
        "0", "-1", "0.0", "1e308", "1e-320", "nan", "inf", "2147483647", "99999999999999999999", "1979-05-27", "true",
        "\\u0000", "\\uD800", "[]", "{}", "\"\"", "<NULL>", "<VOID>", "/0/", "\"\"\"", "..",
    ];

    public Random Random => random;

    public T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public byte[] Bytes(byte[] file) => Repeat(file, bytes => random.Next(4) == 0 ? Splice(bytes) : Overwrite(bytes));

    /// <summary>A model, master or bridge. Its lengths and checksum are mended, to reach what lies behind.</summary>
    public byte[] Sections(byte[] file)
    {
        if (random.Next(20) == 0)
        {
            return Bytes(file);
        }

        List<(string Tag, byte[] Body)> sections = Resealed.SectionsOf(file);
        int index = random.Next(sections.Count);
        sections[index] = random.Next(40) == 0
            ? sections[index] with { Tag = OneOf([.. sections.Select(section => section.Tag), "NONE"]) }
            : sections[index] with { Body = random.Next(10) == 0 ? Splice(sections[index].Body) : Fields(index) };
        return Resealed.Of(file, sections);

        byte[] Fields(int section) => Repeat(sections[section].Body, Overwrite);
    }

    public byte[] Text(string text)
    {
        text = Repeat(text, Edit);
        return random.Next(16) switch
        {
            0 => Bytes(Encoding.UTF8.GetBytes(text)),
            1 => Bytes([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]),
            _ => Encoding.UTF8.GetBytes(text),
        };
    }

    private T Repeat<T>(T value, Func<T, T> change) =>
        Enumerable.Range(0, OneOf(1, 1, 1, 2, 3)).Aggregate(value, (changed, _) => change(changed));

    private byte[] Overwrite(byte[] bytes)
    {
        int width = OneOf(1, 1, 2, 4, 4), last = bytes.Length - width;
        if (last < 0)
        {
            return bytes;
        }

        int near = random.Next(Math.Min(last, Edge) + 1) / width * width;
        int at = OneOf(near, near, last - near, random.Next(last + 1) / width * width, random.Next(last + 1));
        long old = BitConverter.ToInt64([.. bytes[at..(at + width)], .. new byte[8]]);
        return bytes.Patched(at, OneOf(OneOf(Numbers), OneOf(Numbers), random.Next(), old + OneOf(-1, 1, old)), width);
    }

    /// <summary>Cuts the end off, drops a run, or copies one to another place.</summary>
    private T[] Splice<T>(T[] items)
    {
        int at = random.Next(items.Length + 1), from = random.Next(items.Length + 1), length = random.Next(1, 60);
        return random.Next(5) switch
        {
            0 => items[..at],
            1 or 2 => [.. items[..at], .. items.Skip(at + OneOf(1, 2, 4, length))],
            _ => [.. items[..at], .. items.Skip(from).Take(length), .. items[at..]],
        };
    }

    private string Edit(string text)
    {
        int at = random.Next(text.Length + 1);
        string[] lines = text.Split('\n'), words = text.Split(' ');
        switch (random.Next(8))
        {
            case 0:
                lines[random.Next(lines.Length)] = OneOf("", OneOf(lines));
                return string.Join('\n', lines);
            case 1 or 2:
                words[random.Next(words.Length)] = OneOf(OneOf(Snippets), OneOf(words));
                return string.Join(' ', words);
            case 3 or 4:
                return new string(Splice(text.ToCharArray()));
            default:
                string inserted = string.Concat(Enumerable.Repeat(OneOf(Snippets), OneOf(1, 1, 1, 1, 1, 2, 300)));
                return text[..at] + inserted + text[Math.Min(at + random.Next(3), text.Length)..];
        }
    }
}
