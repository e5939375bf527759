using Earshot.Semantics;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Rhasspy;

/// <summary>
/// A recursive-descent parser of one of Rhasspy's sentence templates.
/// <code>
/// alternatives = item* ("|" item*)*
/// item         = (word | range | "$" slot | "&lt;" rule "&gt;" | "(" alternatives ")" | "[" alternatives "]")
///                output tag*
/// tag          = "{" name output "}"
/// output       = [":" (word | "(" words ")")] ("!" converter)*
/// </code>
/// </summary>
/// <param name="refer">Gives a rule by its name, or a slot list by a dollar sign and its name.</param>
internal sealed class TemplateParser(string text, Place place, Func<string, Expansion> refer, ReadingContext context)
{
    private const string Signs = "()[]<>{}|";

    private int _position;

    private char? Next => _position < text.Length ? text[_position] : null;

    /// <summary>Void, with a fault, if it is bad.</summary>
    public Expansion Parse()
    {
        try
        {
            Expansion whole = ParseAlternatives(depth: 0);
            return Next is char stray
                ? throw Fault($"this {stray} closes nothing; remove it or add its partner")
                : whole;
        }
        catch (FormatException fault)
        {
            context.Faults.Add(place, fault.Message);
            return Expansion.Void;
        }
    }

    private static FormatException Fault(string message) => new(message);

    /// <summary>Cuts text at the first colon or exclamation mark.</summary>
    private static (string Name, string Output) Divide(string written) =>
        written.AsSpan().IndexOfAny(':', '!') is >= 0 and int mark ? (written[..mark], written[mark..]) : (written, "");

    private Expansion ParseAlternatives(int depth)
    {
        if (depth > Limits.Nesting)
        {
            throw Fault($"brackets nest beyond the limit of {Limits.Nesting}; make rules of the inner parts");
        }

        List<Expansion> alternatives = [];
        do
        {
            List<Expansion> items = [];
            while (SkipBlanks() is not (null or '|' or ')' or ']' or '>' or '}'))
            {
                items.Add(ParseItem(depth));
            }

            alternatives.Add(Sequence.Of([.. items]));
        }
        while (Accept('|'));

        return Choice.Of([.. alternatives]);
    }

    private Expansion ParseItem(int depth)
    {
        Expansion item = Next switch
        {
            '(' => WithOwnOutput(ParseGroup(')', depth)),
            '[' => WithOwnOutput(Choice.Optional(ParseGroup(']', depth))),
            '<' => WithOwnOutput(refer(TakeEnclosed('>').Trim())),
            '{' => throw Fault("a tag follows no words; put it after those that it applies to"),
            _ => ParseToken(),
        };
        for (int count = 1; SkipBlanks() == '{'; count++)
        {
            (string name, string output) = Divide(TakeEnclosed('}').Trim());
            item = count > Limits.OperatorsInARow || name.Length is 0 or > Limits.NameLength
                ? throw Fault("a tag is empty, too long, or one too many; "
                    + $"write up to {Limits.OperatorsInARow} tags, with names of 1 to {Limits.NameLength} letters")
                : new Tagged(WithOutput(item, output), Orthography.TextNormalizer.Respace(name), place);
        }

        return item;
    }

    private Expansion ParseGroup(char closer, int depth)
    {
        char opener = text[_position++];
        Expansion group = ParseAlternatives(depth + 1);
        return Accept(closer) ? group : throw Fault($"\"{opener}\" is not closed; add \"{closer}\"");
    }

    /// <summary>As in Rhasspy, a word's output is the word as it is written, and a numeral's is its number.</summary>
    private Expansion ParseToken()
    {
        (string written, string output) = Divide(TakeRange() + TakeToken());
        if (NumberRange.Parse(written) is NumberRange range)
        {
            return WithOutput(range.Expand(place, context.Faults), output);
        }

        Expansion item = written is ['$', not (>= '0' and <= '9'), ..] ? refer(written) : context.Say(written, place);
        bool differs = item is Sequence { Items: [_, ..] } || (item is Word word && word.Text != written);
        return WithOutput(
            differs && output is not [':', ..] ? new Mapped(item, SlotValue.OfNumberOrText(written)) : item, output);
    }

    private Expansion WithOwnOutput(Expansion item) => Next is ':' or '!' ? WithOutput(item, TakeToken()) : item;

    private Expansion WithOutput(Expansion item, string output)
    {
        if (output is [':', .. string rest])
        {
            int end = rest.IndexOf('!', rest.StartsWith('(') ? rest.LastIndexOf(')') + 1 : 0) is >= 0 and int mark
                ? mark
                : rest.Length;
            string substitute = rest[..end].Trim() is ['(', .. string inner, ')'] ? inner.Trim() : rest[..end].Trim();
            (item, output) = (Substitute(item, substitute), rest[end..]);
        }

        string[] converters = output.Split('!', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return converters.Length <= Limits.OperatorsInARow
            ? converters.Aggregate(item, Convert)
            : throw Fault($"converters in a row pass the limit of {Limits.OperatorsInARow}; remove some");
    }

    /// <summary>The substitute is given even where no word was said.</summary>
    private static Expansion Substitute(Expansion item, string substitute) => item is Word || substitute == ""
        ? new Mapped(item, SlotValue.OfText(substitute))
        : Sequence.Of(new Mapped(item, SlotValue.OfText("")), new Constant(SlotValue.OfText(substitute)));

    private Expansion Convert(Expansion item, string converter)
    {
        Conversion? conversion = converter switch
        {
            "int" or "float" => Conversion.Number,
            "bool" => Conversion.Boolean,
            "lower" => Conversion.LowerCase,
            "upper" => Conversion.UpperCase,
            _ => null,
        };
        if (conversion is null)
        {
            context.WarnOnce(
                place, $"the converter !{converter} is skipped; only int, float, bool, lower and upper run");
        }

        return conversion is Conversion known ? new Converted(item, known) : item;
    }

    /// <summary>A range may have blanks in it, which would end a token. Empty if none starts here.</summary>
    private string TakeRange()
    {
        string range = NumberRange.Written.Match(text, _position).Value;
        _position += range.Length;
        return range;
    }

    /// <summary>Up to a blank or a sign, but with any words in brackets after a colon.</summary>
    private string TakeToken()
    {
        int start = _position;
        while (Next is char c && !char.IsWhiteSpace(c) && !Signs.Contains(c))
        {
            _position++;
            if (c == ':' && Next == '(')
            {
                TakeEnclosed(')');
            }
        }

        return text[start.._position];
    }

    private string TakeEnclosed(char closer)
    {
        int start = _position;
        _position = text.IndexOf(closer, start) + 1;
        return _position > 0
            ? text[(start + 1)..(_position - 1)]
            : throw Fault($"\"{text[start]}\" is not closed; add \"{closer}\"");
    }

    private char? SkipBlanks()
    {
        while (Next is char c && char.IsWhiteSpace(c))
        {
            _position++;
        }

        return Next;
    }

    private bool Accept(char sign)
    {
        bool found = Next == sign;
        _position += found ? 1 : 0;
        return found;
    }
}
