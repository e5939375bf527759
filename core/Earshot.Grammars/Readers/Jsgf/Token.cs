namespace Earshot.Readers.Jsgf;

internal enum TokenKind
{
    /// <summary>A bare word, which at the start of a statement may be a keyword.</summary>
    Word,
    Quoted,
    RuleName,
    Tag,
    Weight,
    Range,

    /// <summary>What follows a colon that touches the item before it.</summary>
    Value,

    /// <summary>The same in quotes, which keep a numeral from being a number.</summary>
    QuotedValue,

    /// <summary>One of <c>; = | * + ( ) [ ]</c>.</summary>
    Sign,

    /// <summary>Something that is no token. Its text is "cause; cure".</summary>
    Fault,
    End,
}

/// <param name="Text">Without its delimiters and escapes.</param>
internal readonly record struct Token(TokenKind Kind, string Text, int Line)
{
    public bool IsOperator => Is('*') || Is('+') || Kind is TokenKind.Tag or TokenKind.Value or TokenKind.QuotedValue;

    public bool Is(char sign) => Kind == TokenKind.Sign && Text[0] == sign;

    public bool Is(string keyword) =>
        Kind == TokenKind.Word && Text.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    /// <summary>As a message shows it.</summary>
    public override string ToString() => Kind switch
    {
        TokenKind.RuleName => $"<{Text}>",
        TokenKind.Tag => $"{{{Text}}}",
        TokenKind.Weight => $"/{Text}/",
        TokenKind.Value or TokenKind.QuotedValue => $"\":{Text}\"",
        TokenKind.End => "the end of the file",
        _ => $"\"{Text}\"",
    };
}
