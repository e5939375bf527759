using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Earshot.CommandLine;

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
    /// <exception cref="InputException">The file is larger than the limit, or its encoding is unclear.</exception>
    public static string Read(string path, int maxBytes = int.MaxValue / 2)
    {
        byte[] bytes = ReadBytes(path, maxBytes);
        Encoding encoding = Guess(bytes) ?? throw new InputException(
            $"{path}:{FirstLineNotUtf8(bytes)}: this line is damaged or in an unknown encoding; save it as UTF-8");
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    // A pipe or a device has no length to check beforehand.
    private static byte[] ReadBytes(string path, int maxBytes)
    {
        using FileStream file = File.OpenRead(path);
        using var bytes = new MemoryStream();
        Span<byte> block = stackalloc byte[4096];
        while (file.Read(block) is > 0 and int count)
        {
            bytes.Write(block[..count]);
            if (bytes.Length > maxBytes)
            {
                throw new InputException($"{path}: larger than the limit of {maxBytes >> 10} KB; check the path");
            }
        }

        return bytes.ToArray();
    }

    /// <summary>Null if no encoding is safe to assume.</summary>
    private static Encoding? Guess(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, _, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ when NotWestern.IsMatch(Encoding.Latin1.GetString(bytes)) => null,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252),
    };

    private static int FirstLineNotUtf8(ReadOnlySpan<byte> bytes)
    {
        char[] text = new char[bytes.Length];
        Utf8.ToUtf16(bytes, text, out _, out int validLength, replaceInvalidSequences: false);
        return 1 + new string(text, 0, validLength).ReplaceLineEndings("\n").AsSpan().Count('\n');
    }
}
