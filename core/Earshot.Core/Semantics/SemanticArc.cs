namespace Earshot.Semantics;

/// <summary>The kinds of <see cref="SemanticArc"/>. Models store these numbers.</summary>
internal enum ArcKind
{
    /// <summary>Nothing.</summary>
    Empty,

    /// <summary>Reads the word that the label indexes, and outputs it.</summary>
    Word,

    /// <summary>Makes the name that the label indexes the intent.</summary>
    Intent,

    /// <summary>Starts a span, which the next four kinds end. Spans nest.</summary>
    Open,

    /// <summary>Makes the span's words and output the slot whose name the label indexes.</summary>
    CloseSlot,

    /// <summary>Replaces the span's output, if it has words, by the value that the label indexes.</summary>
    CloseValue,

    /// <summary>Replaces it by the sum of its terms, times the value that the label indexes.</summary>
    CloseNumber,

    /// <summary>Applies to it the <see cref="Conversion"/> that is the label.</summary>
    CloseConversion,

    /// <summary>Adds the label to the sum of a number.</summary>
    Term,

    /// <summary>Outputs the value that the label indexes, for no word.</summary>
    Constant,

    /// <summary>Cannot be taken. It stands for an empty list, so that the intents and slots around it exist.</summary>
    Void,
}

/// <summary>A change to each item of a span's output. Models store these numbers.</summary>
internal enum Conversion
{
    Number,
    Boolean,
    LowerCase,
    UpperCase,
}

/// <summary>An arc of a <see cref="SemanticGraph"/>.</summary>
internal readonly record struct SemanticArc(int From, int To, ArcKind Kind, int Label = 0)
{
    public bool ClosesSpan => Kind is >= ArcKind.CloseSlot and <= ArcKind.CloseConversion;
}
