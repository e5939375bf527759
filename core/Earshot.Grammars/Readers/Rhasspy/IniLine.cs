using System.Text.RegularExpressions;
using Earshot.Orthography;
using Earshot.Text;

namespace Earshot.Readers.Rhasspy;

/// <summary>A line of a <c>sentences.ini</c>: a section's header, a rule, or a sentence.</summary>
/// <param name="Name">The section's or the rule's; null for a sentence.</param>
/// <param name="Template">Null for a header.</param>
internal sealed partial record IniLine(Place Place, string? Name, string? Template)
{
    [GeneratedRegex(@"^\[(?<name>[^\[\]|]+)\]\s*([#;].*)?$")]
    private static partial Regex Header { get; }

    [GeneratedRegex(@"^(?<name>[\w.$-][\w.$ -]*)=(?<body>.*)")]
    private static partial Regex Definition { get; }

    [GeneratedRegex(@"\s#\s.*")]
    private static partial Regex EndComment { get; }

    /// <summary>Without blank lines and comments. A rule may go on in further lines.</summary>
    public static IEnumerable<IniLine> Of(string path, string text)
    {
        IniLine? last = null;
        foreach ((int index, string raw) in Spoken.Plain(text).Split('\n').Index())
        {
            string line = EndComment.Replace(raw, "").Trim();
            if (line is [] or ['#' or ';', ..])
            {
                continue;
            }

            if (last is { Name: not null, Template: string begun } && char.IsWhiteSpace(raw[0]) && GoesOn(begun, line))
            {
                last = last with { Template = $"{begun} {line}" };
                continue;
            }

            if (last is not null)
            {
                yield return last;
            }

            last = Parse(new Place(path, index + 1), line);
        }

        if (last is not null)
        {
            yield return last;
        }
    }

    /// <summary>Indentation alone does not show it, as it may be stray.</summary>
    private static bool GoesOn(string begun, string line) =>
        line[0] == '|' || begun.AsSpan().TrimEnd() is [] or [.., '|']
        || begun.AsSpan().CountAny('(', '[') > begun.AsSpan().CountAny(')', ']');

    private static IniLine Parse(Place place, string line)
    {
        if (Header.Match(line) is { Success: true } header)
        {
            return new(place, TextNormalizer.Respace(header.Groups["name"].Value), null);
        }

        // A backslash keeps a sentence that starts with an optional word from being a header.
        line = line.Replace(@"\[", "[");
        return Definition.Match(line) is { Success: true } rule
            ? new(place, rule.Groups["name"].Value.Trim(), rule.Groups["body"].Value)
            : new(place, null, line);
    }
}
