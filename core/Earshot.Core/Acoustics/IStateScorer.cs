namespace Earshot.Acoustics;

/// <summary>All that the search knows of the acoustic model.</summary>
internal interface IStateScorer
{
    /// <summary>No cost is further from zero than 512 nats, which keeps the longest path within 2³⁰.</summary>
    const int CostLimitQ8 = 1 << 17;

    int FrameCount { get; }

    /// <summary>−ln p(frame | state), up to a constant. It is fastest when frames are asked for in order.</summary>
    int CostQ8(int frame, int state);
}
