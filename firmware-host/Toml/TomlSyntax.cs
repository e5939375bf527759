using System.Text.RegularExpressions;
using Earshot.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Earshot.Host.Toml;

/// <summary>
/// Parses TOML, and explains syntax errors. Tomlyn's messages speak of tokens and quote them, and a token may be a
/// password, so only their places are used.
/// </summary>
internal static partial class TomlSyntax
{
    /// <summary>Of a line, to find what is wrong with it. Open quotes make that take the square of this.</summary>
    private const int LongestStudied = 1000;

    /// <summary>A closed string or a comment: what may hold any character.</summary>
    [GeneratedRegex("""  "(\\.|[^"\\])*" | '[^']*' | \#.*  """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex FreeText { get; }

    /// <summary>The syntax tree, with its lines counted from 1.</summary>
    /// <exception cref="InputException">The text is not TOML.</exception>
    public static DocumentSyntax Parse(string name, string text)
    {
        DocumentSyntax document;
        try
        {
            // Tomlyn counts lines from 0, and also puts an error at the end of the text on line 0.
            // It throws if the text ends inside an escape.
            document = SyntaxParser.Parse($"\n{text}\n", validate: false);
        }
        catch (TomlException fault)
        {
            throw new InputException(
                $"{Printable.Of(name)}: lists or tables are nested too deeply; check the brackets", fault);
        }

        string[] lines = text.TrimEnd('\n').Split('\n');
        var faults = new Faults();
        bool isFirst = true;
        foreach (IGrouping<int, DiagnosticMessage> errors in document.Diagnostics
            .Where(diagnostic => diagnostic.Kind == DiagnosticMessageKind.Error)
            .GroupBy(error => error.Span.Start.Line is > 0 and int at ? Math.Min(at, lines.Length) : lines.Length)
            .OrderBy(line => line.Key))
        {
            // One error throws the parser off for the lines after it, so those count only for a slip of their own.
            string line = lines[errors.Key - 1];
            line = line[..Math.Min(line.Length, LongestStudied)];
            if ((Slip(line) ?? (isFirst ? Guess(line, errors) : null)) is string message)
            {
                faults.Add(new Place(name, errors.Key), message);
            }

            isFirst = false;
        }

        faults.ThrowIfAny();
        return document;
    }

    private static string? Slip(string line) => FreeText.Replace(line, "") switch
    {
        var bare when bare.Any("“”„‘’«»".Contains) =>
            "curly quotes, as a word processor makes them; type straight ones: \"",
        var bare when bare.Any(c => !char.IsAscii(c) && (char.IsWhiteSpace(c) || c is '\u200B' or '\uFEFF')) =>
            "a no-break or invisible space, as copied from a web page; type plain spaces",
        var bare when bare.Any("–—−".Contains) => "a long dash, as a word processor makes it; type a plain -",
        ['`', '`', '`', ..] => "a fence of backticks, as copied from Markdown; delete this line",
        _ => null,
    };

    private static string Guess(string line, IEnumerable<DiagnosticMessage> errors)
    {
        string bare = FreeText.Replace(line, "").Trim();
        string value = bare[(bare.IndexOf('=', StringComparison.Ordinal) + 1)..].Trim();
        string[] values = value.Split([' ', '=', ',', '}', ']']);
        return bare switch
        {
            _ when errors.Any(error => error.Message.Contains("escape", StringComparison.Ordinal)) =>
                "a backslash in double quotes starts an escape; write it twice, or use single quotes",
            _ when bare.AsSpan().ContainsAny("\"'") => "a quote is not closed; close it on the same line",
            ['[', .. string name, ']'] when name.Any(c => !char.IsAsciiLetterOrDigit(c) && !"[]._-".Contains(c)) =>
                "a name has a space or a sign; put that name in double quotes, as in [[on.\"*\"]]",
            _ when values.Any(each => each.ToLowerInvariant() is "true" or "false" && each.Any(char.IsUpper)) =>
                "true and false have no capitals in TOML; write them in lower case",
            _ when values.Any(each => each is ['.', _, ..] && IsDigits(each[1..])) =>
                "a number starts with its point; put a zero before it, as in 0.5",
            _ when value != bare && value.Split(',') is [[_, ..], [_, ..]] parts && parts.All(IsDigits) =>
                "a number has a decimal comma; write a point, as in 0.5",
            _ when value != bare && value is not ([] or ['[' or '{', ..]) =>
                "the value is not valid TOML; put text in double quotes, and write numbers plainly, without a unit",
            _ => "this is not valid TOML; write key = value or [table], and check the commas and brackets up to here",
        };

        static bool IsDigits(string text) => text.All(char.IsAsciiDigit);
    }
}
