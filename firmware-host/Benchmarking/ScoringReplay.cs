using Earshot.Acoustics;
using Earshot.Features;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Tells scoring from search. One score takes about as long as reading the clock, so the search's requests are recorded
/// and timed in batches, on a second scorer that has not seen them.
/// </summary>
internal sealed class ScoringReplay(IAcousticScorer answering, IAcousticScorer timed, StageTimes times)
    : IAcousticScorer
{
    private readonly (int Frame, int State)[] _requests = new (int, int)[2048];
    private int _count;

    /// <summary>The verifier's requests are its own cost.</summary>
    public bool IsRecording { get; set; } = true;

    public int FramesReady => answering.FramesReady;

    public void Load(FeatureFrames features)
    {
        answering.Load(features);
        timed.Load(features);
    }

    public int CostQ8(int frame, int state)
    {
        if (_count == _requests.Length)
        {
            Flush();
        }

        if (IsRecording)
        {
            _requests[_count++] = (frame, state);
        }

        return answering.CostQ8(frame, state);
    }

    /// <summary>Moves the time of the recorded requests from the search to the scoring.</summary>
    public void Flush()
    {
        times.Skip();
        foreach ((int frame, int state) in _requests.AsSpan(0, _count))
        {
            timed.CostQ8(frame, state);
        }

        times.ChargeScoringInSearch();
        _count = 0;
    }
}
