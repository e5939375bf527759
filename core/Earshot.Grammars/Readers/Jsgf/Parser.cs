using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Jsgf;

/// <summary>
/// Reads one file by recursive descent. After a fault it goes on with the next statement.
/// <code>
/// statement    = "grammar" word ";" | "import" name ";" | ["public"] name "=" alternatives ";"
/// alternatives = [weight] item+ ("|" [weight] item+)*
/// item         = (word | quoted | range | name | "(" alternatives ")" | "[" alternatives "]") operator*
/// operator     = "*" | "+" | ":" value | "{" name ["=" value] "}"
/// </code>
/// </summary>
/// <param name="countWord">Gives each word its <see cref="Word.Order"/>.</param>
internal sealed partial class Parser(string path, string text, Func<int> countWord, ReadingContext context)
{
    private readonly List<Token> _tokens = Scanner.Scan(text);
    private readonly RuleFile _file = new(path);
    private List<Reference> _references = [];
    private int _position;
    private bool _hasWarnedOfComma;

    /// <summary>A tag with a value. One with a script in it, as other recognizers take, is just a name.</summary>
    [GeneratedRegex("""^(?<name>[\w.-]+) ?= ?((?<quote>["'“”])(?<value>.*)["'“”]|(?<value>[^=;]+));?$""")]
    private static partial Regex Assignment { get; }

    private Token Next => Peek(0);

    private Place Here => new(path, Next.Line);

    /// <summary>Whether a rule's definition starts here. Anywhere else, "public" is a word like any other.</summary>
    private bool AtRule => Peek(Next.Is("public") ? 1 : 0).Kind == TokenKind.RuleName
        && Peek(Next.Is("public") ? 2 : 1).Is('=');

    public RuleFile Parse()
    {
        while (Next.Kind != TokenKind.End)
        {
            try
            {
                ParseStatement();
            }
            catch (SyntaxException fault)
            {
                context.Faults.Add(new Place(path, fault.Line), fault.Message);
                while (Next.Kind != TokenKind.End && !AtRule && !Take().Is(';'))
                {
                    // The rest of the statement would only give faults that follow from this one.
                }
            }
        }

        return _file;
    }

    private void ParseStatement()
    {
        if (Next.Is("grammar"))
        {
            Take();
            _file.Name = Expect(TokenKind.Word, "the grammar's name", "write grammar name;");
        }
        else if (Next.Is("import"))
        {
            var place = new Place(path, Take().Line);
            _file.Imports.Add(
                new Reference(Expect(TokenKind.RuleName, "a rule's name", "write import <grammar.rule>;"), place));
        }
        else if (!Next.Is(';'))
        {
            ParseRule();
        }

        if (!Accept(';'))
        {
            throw Next.Kind == TokenKind.Fault || Next.Is(')') || Next.Is(']') || Next.Is('=')
                ? Unexpected("\";\"", "remove it, or add what should come before it")
                : new SyntaxException(Peek(-1).Line, $"\";\" is missing after {Peek(-1)}; end each statement with one");
        }
    }

    private void ParseRule()
    {
        const string Cure = "write a rule as <name> = words; and a comment after //";
        bool isPublic = Next.Is("public");
        _position += isPublic ? 1 : 0;
        Place place = Here;
        var rule = new Rule(Expect(TokenKind.RuleName, "a rule's name", Cure), isPublic, place);
        if (rule.Name is "NULL" or "VOID" or "")
        {
            context.Faults.Add(place, $"a rule cannot be called {rule}; give it another name");
        }
        else if (!_file.Rules.TryAdd(rule.Name, rule))
        {
            context.Faults.Add(place, $"{rule} is already defined on line {_file.Rules[rule.Name].Place.Line}; "
                + "rename one, or join them with |");
        }

        _references = rule.References;
        rule.Body = Accept('=') ? ParseAlternatives(depth: 0) : throw Unexpected("\"=\"", Cure);
        rule.IsList = !isPublic && rule.Body == Expansion.Void;
    }

    private Expansion ParseAlternatives(int depth)
    {
        List<(Expansion Item, double Weight)> alternatives = [];
        do
        {
            double weight = Next.Kind == TokenKind.Weight ? ParseWeight() : 1;
            alternatives.Add((ParseSequence(depth), weight));
        }
        while (Accept('|'));

        alternatives.RemoveAll(alternative => alternative.Weight == 0);
        return alternatives is [var only] ? only.Item : new Choice([.. alternatives]);
    }

    private double ParseWeight()
    {
        // Weights are written as in Java, where a float may end in f.
        Token token = Take();
        string number = token.Text.TrimEnd('f', 'F');
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double weight)
            && double.IsFinite(weight) && weight >= 0
            ? weight
            : throw new SyntaxException(token.Line, $"{token} is no weight; write a number from 0 up, as in /2.5/");
    }

    private Expansion ParseSequence(int depth)
    {
        List<Expansion> items = [ParseItem(depth)];
        while (!AtRule && (Next.Kind is not (TokenKind.Sign or TokenKind.End) || Next.Is('(') || Next.Is('[')))
        {
            if (Next.Kind == TokenKind.Weight)
            {
                context.Warn($"{Here}: the weight {Next} is ignored; put it at the start of an alternative");
                ParseWeight();
            }

            items.Add(ParseItem(depth));
        }

        return Sequence.Of([.. items]);
    }

    private Expansion ParseItem(int depth)
    {
        Expansion item = ParseOperand(depth);
        for (int count = 1; Next.IsOperator; count++)
        {
            if (count > Limits.OperatorsInARow)
            {
                throw new SyntaxException(
                    Next.Line, $"tags and repeats in a row pass the limit of {Limits.OperatorsInARow}; remove some");
            }

            Token sign = Take();
            item = sign.Is('*') ? Choice.Optional(new Repetition(item))
                : sign.Is('+') ? new Repetition(item)
                : sign.Kind == TokenKind.Tag ? Tag(item, sign)
                : Map(item, sign.Text, isQuoted: sign.Kind == TokenKind.QuotedValue);
        }

        return item;
    }

    private Expansion Tag(Expansion item, Token tag)
    {
        var place = new Place(path, tag.Line);
        if (tag.Text.Contains('{'))
        {
            context.Warn($"{place}: the tag {tag} has a {{ in it; check that no }} is missing");
        }

        if (Assignment.Match(tag.Text) is { Success: true, Groups: var parts })
        {
            return new Tagged(Map(item, parts["value"].Value, parts["quote"].Success), parts["name"].Value, place);
        }

        return tag.Text.Length > 0 ? new Tagged(item, tag.Text, place) : item;
    }

    private static Expansion Map(Expansion item, string written, bool isQuoted)
    {
        SlotValue value = isQuoted ? SlotValue.OfText(written) : SlotValue.OfNumberOrText(written);
        return item == Expansion.Null ? new Constant(value) : new Mapped(item, value);
    }

    private Expansion ParseOperand(int depth) => Next.Kind switch
    {
        _ when AtRule => throw new SyntaxException(
            Peek(-1).Line, $"the rule breaks off after {Peek(-1)}; finish it, and end it with \";\""),
        TokenKind.Word or TokenKind.Quoted => ParseWords(),
        TokenKind.RuleName => ParseReference(),
        TokenKind.Range => ParseRange(),
        _ when Next.Is('(') => ParseGroup(')', depth + 1),
        _ when Next.Is('[') => Choice.Optional(ParseGroup(']', depth + 1)),
        _ when Next.IsOperator => throw Unexpected("a word", "put it after the words that it applies to"),
        _ => throw Unexpected("a word", "add one, or <NULL> for none"),
    };

    private Expansion ParseWords()
    {
        Place place = Here;
        Token token = Take();
        string[] words = Spoken.Words(token.Text);
        if (words.Length == 0)
        {
            context.Warn($"{place}: {token} has nothing to say and is ignored; remove it, or write it as a word");
        }
        else if (token.Kind == TokenKind.Word && !_hasWarnedOfComma && HasCommaBesideWord(token.Text))
        {
            context.Warn($"{place}: a comma is ignored, so its words are all said; for a choice between them, write |");
            _hasWarnedOfComma = true;
        }

        return Array.TrueForAll(words, word => word.Length <= Limits.NameLength)
            ? Sequence.Of([.. words.Select(word => new Word(word, place, countWord()))])
            : throw new SyntaxException(
                place.Line, $"a word passes the limit of {Limits.NameLength} letters; put spaces between words");
    }

    private Expansion ParseRange()
    {
        Token range = Take();
        return NumberRange.Parse(range.Text)!.Expand(new Place(path, range.Line), context.Faults);
    }

    private static bool HasCommaBesideWord(string token) =>
        token.EndsWith(',') || (token.Contains(',') && token.Any(char.IsLetter));

    private Expansion ParseReference()
    {
        Token name = Take();
        if (name.Text is "NULL" or "VOID")
        {
            return name.Text == "NULL" ? Expansion.Null : Expansion.Void;
        }

        _references.Add(new Reference(name.Text, new Place(path, name.Line)));
        return _references[^1];
    }

    private Expansion ParseGroup(char closer, int depth)
    {
        Token opener = Take();
        if (depth > Limits.Nesting)
        {
            throw new SyntaxException(
                opener.Line, $"brackets nest beyond the limit of {Limits.Nesting}; make rules of the inner parts");
        }

        Expansion group = ParseAlternatives(depth);
        return Accept(closer)
            ? group
            : throw new SyntaxException(opener.Line, $"{opener} is not closed; add \"{closer}\" before {Next}");
    }

    private Token Peek(int offset) => _tokens[Math.Min(_position + offset, _tokens.Count - 1)];

    private Token Take() => _tokens[_position++];

    private bool Accept(char sign)
    {
        bool found = Next.Is(sign);
        _position += found ? 1 : 0;
        return found;
    }

    private string Expect(TokenKind kind, string what, string cure) =>
        Next.Kind == kind ? Take().Text : throw Unexpected(what, cure);

    private SyntaxException Unexpected(string expected, string cure) =>
        new(Next.Line, Next.Kind == TokenKind.Fault ? Next.Text : $"found {Next} in place of {expected}; {cure}");

    private sealed class SyntaxException(int line, string message) : Exception(message)
    {
        public int Line => line;
    }
}
