using Earshot.Decoding;

namespace Earshot.Host.Benchmarking;

/// <summary>A stopwatch whose laps are charged to each <see cref="Stage"/>.</summary>
internal sealed class StageTimes
{
    public const int Count = (int)Stage.Verifier + 1;

    /// <summary>One for each stage, and a last one for the part of the search's time that is scoring.</summary>
    private readonly BestTime[] _times = Array.ConvertAll(new int[Count + 1], _ => new BestTime());

    private long _sinceNs;

    /// <summary>The time until now is no stage's.</summary>
    public void Skip() => _sinceNs = Clock.NowNs;

    /// <summary>The time since the last call was this stage's.</summary>
    public void Charge(Stage stage) => Charge(_times[(int)stage]);

    /// <summary>The time since the last call repeated scoring that the search has been charged for.</summary>
    public void ChargeScoringInSearch() => Charge(_times[Count]);

    public void EndBlock() => Array.ForEach(_times, time => time.EndBlock());

    public void EndPass() => Array.ForEach(_times, time => time.EndPass());

    /// <summary>Each stage's time for one pass.</summary>
    public long[] PassNs()
    {
        long[] ns = Array.ConvertAll(_times[..Count], time => time.Ns);
        long scoringNs = Math.Min(_times[Count].Ns, ns[(int)Stage.Search]);
        ns[(int)Stage.Search] -= scoringNs;
        ns[(int)Stage.Scoring] += scoringNs;
        return ns;
    }

    private void Charge(BestTime time)
    {
        long nowNs = Clock.NowNs;
        time.Add(nowNs - _sinceNs);
        _sinceNs = nowNs;
    }
}
