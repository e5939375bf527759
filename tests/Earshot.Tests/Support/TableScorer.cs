using Earshot.Acoustics;

namespace Earshot.Tests.Support;

/// <summary>A scorer whose costs are drawn once, by frame and pdf.</summary>
internal sealed class TableScorer(int frameCount, Func<int, int, int> costAt, int pdfCount = 7) : IStateScorer
{
    private readonly int[] _costsQ8 =
        [.. Enumerable.Range(0, frameCount * pdfCount).Select(i => costAt(i / pdfCount, i % pdfCount))];

    public int FramesReady => frameCount;

    public int CallCount { get; private set; }

    public int CostQ8(int frame, int state)
    {
        CallCount++;
        return _costsQ8[frame * pdfCount + state];
    }
}
