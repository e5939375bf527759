namespace Earshot.Semantics;

/// <summary>The kinds of <see cref="SemanticArc"/>. Models store these numbers.</summary>
internal enum ArcKind
{
    /// <summary>Nothing.</summary>
    Empty,

    /// <summary>Reads the word that the label indexes.</summary>
    Word,

    /// <summary>Makes the name that the label indexes the intent.</summary>
    Intent,

    /// <summary>Starts a slot. Slots nest.</summary>
    OpenSlot,

    /// <summary>Ends the innermost slot, and gives its words the name that the label indexes.</summary>
    CloseSlot,
}

/// <summary>An arc of a <see cref="SemanticGraph"/>.</summary>
internal readonly record struct SemanticArc(int From, int To, ArcKind Kind, int Label = 0);
