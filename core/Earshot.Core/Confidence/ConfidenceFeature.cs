namespace Earshot.Confidence;

/// <summary>The features that a confidence is computed from. Models store a weight for each, in this order.</summary>
internal enum ConfidenceFeature
{
    /// <summary>Always 1.</summary>
    Constant,

    /// <summary>The verifier's log odds that the words were said.</summary>
    Verifier,

    /// <summary>1 if the verifier had the search rescored.</summary>
    Rescored,

    /// <summary>The search's margin over other words and silence, in log odds, as far as it is close.</summary>
    Margin,

    /// <summary>The rest of that margin, which says much less.</summary>
    WideMargin,

    /// <summary>The log of the margin over silence: how much there was to hear.</summary>
    Audibility,

    /// <summary>The log of the words' mean length.</summary>
    Duration,

    /// <summary>The log of the loud time just before the words.</summary>
    SoundBefore,

    /// <summary>The log of the loud time just after them.</summary>
    SoundAfter,

    /// <summary>The log of the <see cref="Confidence.RecentTalk"/>, beyond what one stray word leaves.</summary>
    RecentTalk,
}
