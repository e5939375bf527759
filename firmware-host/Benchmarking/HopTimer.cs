using Earshot.Features;

namespace Earshot.Host.Benchmarking;

/// <summary>Times a real recognizer from outside, giving it 10 ms at a time as a microphone would.</summary>
internal sealed class HopTimer(RecognitionStream recognizer)
{
    /// <summary>Shares are kept in millionths.</summary>
    private const long Whole = 1_000_000, Percent = Whole / 100;

    private readonly Histogram _hopsNs = new();
    private readonly Histogram _waitingNs = new();
    private readonly Histogram _computingNs = new();
    private readonly Histogram _delaysNs = new();
    private readonly Histogram _utteranceShares = new();
    private readonly Histogram _speechShares = new();
    private long _sampleCount;
    private (long Count, long Bytes) _plainHops;
    private (long Count, long Bytes) _resultHops;

    public Spread FrameUs => _hopsNs.Spread(Clock.Microsecond);

    public double? FrameP99Us => _hopsNs.Percentile(99, Clock.Microsecond);

    public Spread DelayMs => _delaysNs.Spread(Clock.Millisecond);

    public Spread WaitingMs => _waitingNs.Spread(Clock.Millisecond);

    public Spread ComputingMs => _computingNs.Spread(Clock.Millisecond);

    public Spread PercentOfUtterance => _utteranceShares.Spread(Percent);

    public Spread PercentOfSpeech => _speechShares.Spread(Percent);

    public double? BytesPerFrame => Mean(_plainHops);

    public double? BytesPerResult => Mean(_resultHops);

    /// <summary>Returns the nanoseconds that the recognizer took.</summary>
    public long Accept(ReadOnlySpan<short> block, ReadOnlySpan<short> reference)
    {
        (long ns, int channels) = (0, recognizer.ReferenceChannels);
        for (int first = 0; first < block.Length; first += Frames.Hop)
        {
            int count = Math.Min(Frames.Hop, block.Length - first);
            ns += Time(block.Slice(first, count), reference.Slice(first * channels, count * channels));
        }

        return ns;
    }

    /// <inheritdoc cref="Accept"/>
    public long Finish()
    {
        long ns = Time([], []);
        _sampleCount = 0;
        return ns;
    }

    private static double? Mean((long Count, long Bytes) hops) =>
        hops.Count == 0 ? null : (double)hops.Bytes / hops.Count;

    /// <summary>No samples stand for the end of the stream.</summary>
    private long Time(ReadOnlySpan<short> hop, ReadOnlySpan<short> reference)
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        long startNs = Clock.NowNs;
        if (hop.IsEmpty)
        {
            recognizer.Finish();
        }
        else
        {
            recognizer.AcceptWithReference(hop, reference);
        }

        Recognition? last = null;
        while (recognizer.TryPoll(out Recognition? heard))
        {
            last = heard;
        }

        long ns = Clock.NowNs - startNs;
        ref (long Count, long Bytes) hops = ref last is null ? ref _plainHops : ref _resultHops;
        hops = (hops.Count + 1, hops.Bytes + GC.GetAllocatedBytesForCurrentThread() - allocated);
        _sampleCount += hop.Length;
        _hopsNs.Add(ns);
        if (last is not null)
        {
            AddResult(last, ns, endedByPause: !hop.IsEmpty);
        }

        return ns;
    }

    private void AddResult(Recognition heard, long computingNs, bool endedByPause)
    {
        (long startNs, long endNs) =
            (heard.Start.Ticks * TimeSpan.NanosecondsPerTick, heard.End.Ticks * TimeSpan.NanosecondsPerTick);
        _computingNs.Add(computingNs);
        long utteranceFrames = heard.Utterance.LastFrame - heard.Utterance.FirstFrame + 1;
        _utteranceShares.Add(computingNs * Whole / Clock.NsOfSamples(utteranceFrames * Frames.Hop));
        _speechShares.Add(computingNs * Whole / Math.Max(endNs - startNs, Clock.NsOfSamples(Frames.Hop)));

        // The end of a file cuts the wait short, which a microphone never does.
        if (endedByPause)
        {
            long waitingNs = Clock.NsOfSamples(_sampleCount) - endNs;
            _waitingNs.Add(waitingNs);
            _delaysNs.Add(waitingNs + computingNs);
        }
    }
}
