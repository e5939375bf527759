using System.Text;
using System.Text.Unicode;

namespace Earshot.Tools.Corpus;

/// <summary>Reads text however an editor or a spreadsheet saved it.</summary>
internal static class TextFile
{
    public static string Read(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        using var reader =
            new StreamReader(new MemoryStream(bytes), Guess(bytes), detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The encoding of a file with no byte-order mark.</summary>
    private static Encoding Guess(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
