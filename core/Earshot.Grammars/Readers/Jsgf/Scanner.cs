using System.Text;
using Earshot.Orthography;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Jsgf;

/// <summary>The JSGF tokeniser. It leaves out the header and the comments.</summary>
internal sealed class Scanner
{
    private const string Signs = ";=|*+()[]";
    private const string Quotes = "\"“”";
    private const string Delimiters = Signs + Quotes + "<>{}/";

    private readonly string _text;
    private int _position;
    private int _line = 1;

    private Scanner(string text) => _text = text;

    private ReadOnlySpan<char> Rest => _text.AsSpan(_position);

    /// <summary>The last is the end.</summary>
    public static List<Token> Scan(string text)
    {
        var scanner = new Scanner(Spoken.Plain(text));
        List<Token> tokens = [];

        // Each fault may have been looked for up to the end of the text, and no more are shown.
        for (int faults = 0; faults <= Faults.Limit && scanner.SkipToToken();)
        {
            tokens.Add(scanner.Next());
            faults += tokens[^1].Kind == TokenKind.Fault ? 1 : 0;
        }

        tokens.Add(new Token(TokenKind.End, "", tokens is [.., Token final] ? final.Line : 1));
        return tokens;
    }

    private static bool IsBlank(char c) => char.IsWhiteSpace(c) || char.IsControl(c);

    /// <summary>False at the end of the text.</summary>
    private bool SkipToToken()
    {
        while (!Rest.IsEmpty)
        {
            int length = Rest switch
            {
                ['/', '/', ..] => LengthUpTo("\n"),
                ['/', '*', .. var comment] => comment.IndexOf("*/") is >= 0 and int end ? end + 4 : 0,
                ['#', ..] when Rest.StartsWith("#JSGF", StringComparison.OrdinalIgnoreCase) => LengthUpTo(";\n"),
                ['#', not (>= '0' and <= '9'), ..] when StartsLineOrStatement() => LengthUpTo("\n"),
                _ => IsBlank(Rest[0]) ? 1 : 0,
            };
            if (length == 0)
            {
                return true;
            }

            Take(length);
        }

        return false;
    }

    private bool StartsLineOrStatement() => _text.AsSpan(0, _position).TrimEnd(" \t") is [] or [.., '\n' or ';'];

    /// <summary>
    /// A colon between an item and more text, with no blank on either side. That in 7:05 is a time's.
    /// </summary>
    private bool IsValueAt(int at) =>
        _text.AsSpan(at) is [':', char next, ..] && !IsBlank(next)
        && (!Delimiters.Contains(next) || next == '(' || Quotes.Contains(next))
        && at > 0 && !IsBlank(_text[at - 1]) && !";=|([".Contains(_text[at - 1])
        && !(char.IsAsciiDigit(_text[at - 1]) && _text.AsSpan(at) is [_, >= '0' and <= '5', >= '0' and <= '9', ..]);

    private Token Next()
    {
        int line = _line;
        (TokenKind kind, string text) = Rest switch
        {
            ['/', '*', ..] => Fault(Rest.Length, "this comment is never closed; end it with */"),
            ['/', .. var after] when after.TrimStart(" \t").StartsWith('*') =>
                Fault(LengthUpTo("\n"), "\"/ *\" has a space in it, and starts no comment; write /*"),
            [':', ..] when IsValueAt(_position) => NextValue(),
            ['/', ..] => Enclosed(TokenKind.Weight, "/", "\n;|", "a / starts a weight here; write one as /2.5/"),
            ['<', ..] => Enclosed(TokenKind.RuleName, ">", "\n<", "a rule's name is not closed; end it with >"),
            ['{', ..] => Enclosed(TokenKind.Tag, "}", "", "a tag is not closed; end it with }"),
            _ when Quotes.Contains(Rest[0]) =>
                Enclosed(TokenKind.Quoted, Quotes, "\n", "a quoted word is not closed; end it with \""),
            ['>' or '}', ..] => Fault(1, $"this {Rest[0]} closes nothing; remove it or add its partner"),
            _ when Signs.Contains(Rest[0]) => (TokenKind.Sign, Take(1).ToString()),
            [(>= '0' and <= '9') or '-', ..]
                when NumberRange.Written.Match(_text, _position) is { Success: true } range =>
                (TokenKind.Range, Take(range.Length).ToString()),
            _ => (TokenKind.Word, Take(WordLength()).ToString()),
        };
        if (kind is not (TokenKind.Fault or TokenKind.Quoted) && text.Length > Limits.NameLength)
        {
            (kind, text) = Fault(0, $"a word, name or tag passes the limit of {Limits.NameLength} letters; shorten it");
        }

        return new Token(kind, text, line);
    }

    private (TokenKind, string) NextValue()
    {
        Take(1);
        return Rest[0] == '(' ? Enclosed(TokenKind.Value, ")", "\n", "a value is not closed; end it with )")
            : Quotes.Contains(Rest[0])
                ? Enclosed(TokenKind.QuotedValue, Quotes, "\n", "a value is not closed; end it with \"")
            : (TokenKind.Value, Take(WordLength(stopsAtValue: false)).ToString());
    }

    /// <summary>Takes a token from its opening sign to its closing one, with single spaces between its parts.</summary>
    /// <param name="closers">What may end it.</param>
    /// <param name="strangers">What shows that its end was forgotten.</param>
    /// <param name="unclosed">The message for that case.</param>
    private (TokenKind, string) Enclosed(TokenKind kind, string closers, string strangers, string unclosed)
    {
        var text = new StringBuilder();
        ReadOnlySpan<char> rest = Rest;
        int length = 1;
        for (; length < rest.Length && !strangers.Contains(rest[length]); length++)
        {
            if (closers.Contains(rest[length]))
            {
                Take(length + 1);
                return (kind, TextNormalizer.Respace(text.ToString()));
            }

            length += rest[length..] is ['\\', '\\' or '"' or '{' or '}', ..] ? 1 : 0;
            text.Append(rest[length]);
        }

        // The rule's semicolon is left, so that the next rule is still checked.
        return Fault(rest[..length].IndexOf(';') is > 0 and int end ? end : length, unclosed);
    }

    private (TokenKind, string) Fault(int length, string message)
    {
        Take(length);
        return (TokenKind.Fault, message);
    }

    private int WordLength(bool stopsAtValue = true)
    {
        ReadOnlySpan<char> rest = Rest;
        int length = 1;
        while (length < rest.Length && !IsBlank(rest[length]) && !Delimiters.Contains(rest[length])
            && !(stopsAtValue && IsValueAt(_position + length)))
        {
            length++;
        }

        return length;
    }

    private int LengthUpTo(string ends) => Rest.IndexOfAny(ends) is >= 0 and int length ? length : Rest.Length;

    private ReadOnlySpan<char> Take(int length)
    {
        ReadOnlySpan<char> taken = Rest[..length];
        _position += length;
        _line += taken.Count('\n');
        return taken;
    }
}
