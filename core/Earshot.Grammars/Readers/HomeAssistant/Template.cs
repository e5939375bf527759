using System.Text;
using Earshot.Text;

namespace Earshot.Readers.HomeAssistant;

internal enum TemplateKind
{
    /// <summary>Letters and blanks. A word may go on in the next part, as in <c>light[s]</c>.</summary>
    Text,
    Sequence,
    Alternatives,

    /// <summary>Its parts in any order.</summary>
    Permutation,
    List,
    Rule,
}

/// <summary>One of Home Assistant's sentence templates, or a part of one.</summary>
/// <param name="Text">Its own, or the name of a list or a rule.</param>
internal sealed record Template(TemplateKind Kind, string Text, Template[] Parts, Place Place)
{
    private const string Signs = "()[]{}<>|;";

    /// <summary>A choice of nothing, with a fault, if it is bad.</summary>
    public static Template Parse(YamlNode node, Faults faults)
    {
        try
        {
            ReadOnlySpan<char> rest = node.Text ?? throw new FormatException("this is no sentence; put it in quotes");
            Template whole = ParseGroup(ref rest, node.Place, depth: 0);
            return rest.IsEmpty ? whole : throw new FormatException(
                $"this {rest[0]} closes nothing; remove it or add its partner");
        }
        catch (FormatException fault)
        {
            faults.Add(node.Place, fault.Message);
            return new(TemplateKind.Alternatives, "", [], node.Place);
        }
    }

    /// <summary>A bar or a semicolon of the other kind makes all that came before it one part.</summary>
    private static Template ParseGroup(ref ReadOnlySpan<char> rest, Place place, int depth)
    {
        (TemplateKind kind, List<Template> parts) = (TemplateKind.Sequence, [ParseSequence(ref rest, place, depth)]);
        while (rest is ['|' or ';', ..])
        {
            TemplateKind next = rest[0] == '|' ? TemplateKind.Alternatives : TemplateKind.Permutation;
            if (kind != next && kind != TemplateKind.Sequence)
            {
                (parts, depth) = ([new(kind, "", [.. parts], place)], depth + 1);
            }

            rest = rest[1..];
            kind = next;
            parts.Add(ParseSequence(ref rest, place, depth));
        }

        return new(kind, "", [.. parts], place);
    }

    private static Template ParseSequence(ref ReadOnlySpan<char> rest, Place place, int depth)
    {
        List<Template> parts = depth <= Limits.Nesting ? [] : throw new FormatException(
            $"brackets nest beyond the limit of {Limits.Nesting}; make rules of the inner parts");
        while (rest is not ([] or [')' or ']' or '}' or '>' or '|' or ';', ..]))
        {
            parts.Add(ParsePart(ref rest, place, depth));
        }

        return new(TemplateKind.Sequence, "", [.. parts], place);
    }

    private static Template ParsePart(ref ReadOnlySpan<char> rest, Place place, int depth)
    {
        if (Signs.IndexOf(rest[0]) is not (>= 0 and int sign))
        {
            return new(TemplateKind.Text, TakeText(ref rest), [], place);
        }

        (char opener, char closer) = (Signs[sign], Signs[sign + 1]);
        rest = rest[1..];
        Template part = opener is '(' or '['
            ? ParseGroup(ref rest, place, depth + 1)
            : new(opener == '{' ? TemplateKind.List : TemplateKind.Rule, TakeText(ref rest).Trim(), [], place);
        rest = rest.StartsWith(closer)
            ? rest[1..]
            : throw new FormatException($"\"{opener}\" is not closed; add \"{closer}\"");
        return opener == '['
            ? new(TemplateKind.Alternatives, "", [part, new(TemplateKind.Text, "", [], place)], place)
            : part;
    }

    /// <summary>Up to a sign that no backslash escapes, with a space for each blank.</summary>
    private static string TakeText(ref ReadOnlySpan<char> rest)
    {
        var text = new StringBuilder();
        for (; !rest.IsEmpty && !Signs.Contains(rest[0]); rest = rest[1..])
        {
            rest = rest is ['\\', _, ..] ? rest[1..] : rest;
            text.Append(char.IsWhiteSpace(rest[0]) || char.IsControl(rest[0]) ? ' ' : rest[0]);
        }

        return text.ToString();
    }
}
