using Earshot.Acoustics;

namespace Earshot.Decoding;

/// <summary>Lets one frame in four stand for all of them: a rough likeness, in a third of the time.</summary>
internal sealed class SubsampledScorer : IStateScorer
{
    private const int FrameStep = 4;

    private int _lastFrame;

    public IStateScorer Exact { get; private set; } = null!;

    public int FrameCount => _lastFrame + 1;

    /// <summary>Turns to a scorer's present utterance.</summary>
    public SubsampledScorer Over(IStateScorer exact)
    {
        (Exact, _lastFrame) = (exact, exact.FrameCount - 1);
        return this;
    }

    public int CostQ8(int frame, int state) =>
        Exact.CostQ8(Math.Min((frame & -FrameStep) + FrameStep / 2, _lastFrame), state);
}
