namespace Earshot.Host.Capture;

/// <summary>
/// Pairs the microphone's blocks with a reference that has a clock of its own. Each block gets whatever has come, so
/// no sample is ever dropped or repeated, and the echo canceller follows the drift. Only a microphone that runs ahead
/// of time, as after a stall or when a file stands in for it, is kept in step frame by frame.
/// </summary>
internal sealed class ReferencePairing(ReferenceQueue queue, TimeProvider time)
{
    /// <summary>A backlog of the reference is caught up with at this many times the microphone's pace.</summary>
    public const int MostFramesPerSample = 4;

    /// <summary>A reference that has given nothing for so many samples is silent, and no longer late.</summary>
    private const int OverdueSamples = Recognizer.SampleRate / 5;

    /// <summary>Each block earns this much less than its length, so no real clock stays ahead.</summary>
    private const double Earning = 0.9;

    private static readonly TimeSpan MostLead = TimeSpan.FromSeconds(1), Patience = TimeSpan.FromSeconds(0.2);

    private TimeSpan _lead;
    private long? _pairedAt;
    private int _unansweredSamples;

    /// <summary>
    /// Returns the frames that it has claimed for a block, or null if the reference counts as silent.
    /// </summary>
    public int? Pair(in AudioBlock block)
    {
        TimeSpan elapsed = _pairedAt is long then ? time.GetElapsedTime(then) : TimeSpan.Zero;
        _pairedAt = time.GetTimestamp();
        TimeSpan length = AudioBlock.DurationOf(block.Count);
        _lead = new(Math.Clamp((_lead + Earning * length - elapsed).Ticks, 0, MostLead.Ticks));
        bool isAhead = _lead > length / 2;
        if (isAhead && !block.IsGap && _unansweredSamples < OverdueSamples)
        {
            _ = queue.WaitFor(block.Count, _lead < Patience ? _lead : Patience);
        }

        int count = queue.Claim(block.Count * (isAhead ? 1 : MostFramesPerSample));
        _unansweredSamples = count > 0 ? 0 : Math.Min(_unansweredSamples + block.Count, OverdueSamples);
        return _unansweredSamples < OverdueSamples ? count : null;
    }
}
