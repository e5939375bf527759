namespace Earshot.Acoustics;

/// <summary>The emission costs of a stream of frames: all that a search knows of the acoustic model.</summary>
internal interface IStateScorer
{
    /// <summary>No cost is further from zero than 512 nats, so an utterance's paths differ by under 2³⁰.</summary>
    const int CostLimitQ8 = 1 << 17;

    /// <summary>
    /// The frames so far that can be scored. In an endless stream, frame numbers wrap around after 248 days.
    /// </summary>
    int FramesReady { get; }

    /// <summary>−ln p(frame | state), up to a constant. It is fastest when frames are asked for in order.</summary>
    int CostQ8(int frame, int state);
}
