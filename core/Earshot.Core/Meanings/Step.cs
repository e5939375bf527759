namespace Earshot.Meanings;

/// <summary>What taking a <see cref="Step"/> does. Models store these numbers.</summary>
internal enum StepKind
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

/// <summary>An arc of a <see cref="MeaningGraph"/>.</summary>
internal readonly record struct Step(int From, int To, StepKind Kind, int Label = 0);
