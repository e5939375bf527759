using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Earshot.Serialization;

namespace Earshot.Text;

/// <summary>Reads text however an editor or a spreadsheet saved it.</summary>
internal static partial class TextFile
{
    /// <summary>
    /// Bytes that Western text in Windows-1252 does not have: UTF-8's mark, accents and punctuation, or the long runs
    /// beyond ASCII that other scripts need.
    /// </summary>
    [GeneratedRegex(@"\xEF\xBB\xBF|[\xC3-\xC5][\x80-\xBF]|\xE2\x80|[\x80-\xFF]{4}")]
    private static partial Regex NotWestern { get; }

    /// <summary>The text, with line feeds for line ends.</summary>
    /// <param name="declared">For formats that name their encoding: decodes the bytes by it, or returns null.</param>
    /// <exception cref="InputException">The file is unreadable or too large, or its encoding is unclear.</exception>
    public static string Read(string path, int maxBytes, Func<byte[], string?>? declared = null) =>
        Read(path, InputException.Guard(path, () => ReadBytes(path, maxBytes)), declared);

    /// <summary>The same, where the file's bytes are at hand.</summary>
    public static string Read(string path, byte[] bytes, Func<byte[], string?>? declared = null)
    {
        if (ExplainOtherKind(bytes) is string fault)
        {
            throw new InputException($"{Printable.Of(path)}: {fault}");
        }

        string text = declared?.Invoke(bytes)
            ?? (Guess(bytes) is Encoding encoding ? Decode(bytes, encoding) : DecodeWindows1252(bytes))
            ?? throw new InputException(
                $"{new Place(path, FirstLineNotUtf8(bytes))}: this line is damaged or in an unknown encoding; "
                + "save it as UTF-8");
        return text.ReplaceLineEndings("\n");
    }

    /// <summary>It counts as it reads, because a pipe or a device has no length to check beforehand.</summary>
    /// <exception cref="IOException">The file is larger than the limit.</exception>
    public static byte[] ReadBytes(string path, int maxBytes)
    {
        using FileStream file = File.OpenRead(path);
        using var bytes = new MemoryStream();
        Span<byte> block = stackalloc byte[4096];
        while (file.Read(block) is > 0 and int count)
        {
            bytes.Write(block[..count]);
            if (bytes.Length > maxBytes)
            {
                string limit = maxBytes >= 1 << 20 ? $"{maxBytes >> 20} MiB" : $"{maxBytes >> 10} KiB";
                throw new IOException($"larger than the limit of {limit}; check the path");
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Null if it is no form of Unicode.</summary>
    public static Encoding? Guess(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, _, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => null,
    };

    /// <summary>"cause; cure" for a file that is often given in the place of text, or null.</summary>
    private static string? ExplainOtherKind(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
        || bytes.StartsWith(@"{\rtf"u8) || bytes.StartsWith("%PDF-"u8)
            ? "this is an office document or an archive; save it as plain text, or a table as CSV"
        : bytes.StartsWith("RIFF"u8) && bytes is [_, _, _, _, _, _, _, _, (byte)'W', (byte)'A', ..]
            ? "this is a recording, where text is wanted; check the order of the arguments"
        : FileKind.IsAtStartOf(bytes) ? "this is a model, where text is wanted; check the order of the arguments"
        : null;

    private static string Decode(byte[] bytes, Encoding encoding)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <summary>Null if it does not look like it. The runtime's decoder would add 0.6 MB of code pages.</summary>
    private static string? DecodeWindows1252(byte[] bytes)
    {
        const string From0x80 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
        string latin1 = Encoding.Latin1.GetString(bytes);
        return NotWestern.IsMatch(latin1)
            ? null
            : new string([.. latin1.Select(c => c is >= '\x80' and < '\xA0' ? From0x80[c - 0x80] : c)]);
    }

    private static int FirstLineNotUtf8(ReadOnlySpan<byte> bytes)
    {
        char[] text = new char[bytes.Length];
        Utf8.ToUtf16(bytes, text, out _, out int validLength, replaceInvalidSequences: false);
        return 1 + new string(text, 0, validLength).ReplaceLineEndings("\n").AsSpan().Count('\n');
    }
}
