using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Earshot.Text;

/// <summary>The reader of the text of grammars and dictionaries.</summary>
internal static partial class SourceText
{
    private const int HeaderBytes = 200;
    private const byte Escape = 0x1B;

    /// <summary>Ctrl-Z, with which some old programs end a file.</summary>
    private const char EndOfFile = '\x1A';

    [GeneratedRegex(@"^\s*#JSGF[ \t]+[^\s;]+[ \t]+([^\s;]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Header { get; }

    /// <summary>Minds the encoding that a JSGF header names.</summary>
    /// <exception cref="InputException">The file cannot be read, is too large or is no text.</exception>
    public static string ReadGrammar(string path) =>
        Read(path, "a JSGF grammar or a list of phrases", Limits.GrammarBytes, bytes => DecodeAsDeclared(path, bytes));

    /// <exception cref="InputException">The file cannot be read, is too large or is no text.</exception>
    public static string ReadDictionary(string path) =>
        Read(path, "a dictionary in CMU's format", Limits.DictionaryBytes, declared: null);

    /// <exception cref="InputException">The file cannot be read, is too large or is no text.</exception>
    public static string ReadList(string path) => Read(path, "a list of items", Limits.GrammarBytes, declared: null);

    /// <summary>The text of a grammar that came in no file, as one that did.</summary>
    /// <exception cref="InputException">It is too large.</exception>
    public static string OfText(string name, string text) => text.Length <= Limits.GrammarBytes
        ? text.TrimStart('\uFEFF').ReplaceLineEndings("\n")
        : throw new InputException($"{name}: it passes the limit of {Limits.GrammarBytes:N0} characters; shorten it");

    /// <summary>Those with one of some endings, in order. None if there is no such folder.</summary>
    /// <exception cref="InputException">The folder cannot be read.</exception>
    public static string[] FilesIn(string folder, params string[] endings) =>
    [
        .. InputException.Guard(folder, () => Directory.Exists(folder) ? Directory.GetFiles(folder) : [])
            .Where(file => endings.Contains(Path.GetExtension(file)) && !Path.GetFileName(file).StartsWith('.'))
            .Order(StringComparer.Ordinal),
    ];

    private static string Read(string path, string wanted, int maxBytes, Func<byte[], string?>? declared)
    {
        string text = TextFile.Read(path, maxBytes, declared);
        if (text.IndexOf('\0') is >= 0 and int zero)
        {
            var place = new Place(path, 1 + text.AsSpan(0, zero).Count('\n'));
            throw new InputException($"{place}: a zero byte shows that this is damaged or no text; name {wanted}");
        }

        return text.TrimEnd(EndOfFile);
    }

    /// <summary>
    /// Null if the bytes speak for themselves. Editors save as UTF-8 without mending the header, and text in another
    /// encoding is hardly ever valid UTF-8, unless it switches scripts by escapes as JIS does.
    /// </summary>
    private static string? DecodeAsDeclared(string path, byte[] bytes)
    {
        Match header = Header.Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, HeaderBytes)));
        if (!header.Success || (Utf8.IsValid(bytes) && !bytes.Contains(Escape)))
        {
            return null;
        }

        string name = header.Groups[1].Value;
        return name.StartsWith("UTF", StringComparison.OrdinalIgnoreCase)
            || name.EndsWith("ASCII", StringComparison.OrdinalIgnoreCase)
                ? null
                : CodePages.Decode(bytes, name)
                    ?? throw new InputException($"{path}:1: the encoding {name} is unknown; save the file as UTF-8");
    }
}
