using Earshot.Audio;
using Earshot.Text;

namespace Earshot.Host.Capture;

/// <summary>
/// Makes one unbroken stream out of a microphone that may overrun, fail and come back. What was not captured is made
/// up with silence, as much as brings the stream level with the clock, so a count of samples is always a time.
/// </summary>
/// <param name="open">Opens the microphone, or throws a <see cref="SoundCardException"/>.</param>
/// <param name="report">Takes each line for the user, and returns at once.</param>
/// <param name="reference">Gets a frame for each sample, if the microphone's device has the reference too.</param>
internal sealed class CaptureLoop(
    Func<IMicrophone> open,
    Action<AudioBlock> deliver,
    Action<string> report,
    TimeProvider time,
    ReferenceQueue? reference = null)
{
    private readonly DeviceTrouble _trouble = new(report, time);
    private readonly DeadInputWatch _deadInput = new();
    private readonly GarbageLimit _garbage = new();
    private long _deliveredSamples;
    private long? _startedAt;
    private bool _hasWarnedOfReference;

    /// <summary>Captures until it is stopped.</summary>
    /// <param name="waitAtStart">Wait also for a microphone that has never worked, whose name may be wrong.</param>
    /// <exception cref="InputException">There is no microphone, and it is not to be waited for.</exception>
    public void Run(bool waitAtStart, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                using IMicrophone microphone = open();
                Capture(microphone, stop);
            }
            catch (SoundCardException fault) when (_startedAt is null && !waitAtStart)
            {
                throw new InputException(fault.Message, fault);
            }
            catch (SoundCardException fault)
            {
                BearWith(fault.Message, stop);
            }
        }
    }

    private void Capture(IMicrophone microphone, CancellationToken stop)
    {
        var block = new AudioBlock();
        int referenceChannels = reference?.ChannelCount ?? 0;
        Span<short> frames = stackalloc short[AudioBlock.Capacity * referenceChannels];
        long overruns = 0;
        for (bool isFirst = true; !stop.IsCancellationRequested; isFirst = false)
        {
            block.Count = microphone.Read(block.Samples, frames);
            block.CapturedAt = time.GetTimestamp();
            reference?.Add(frames[..(block.Count * referenceChannels)]);
            string? misrouting = microphone.Misrouting;
            if (misrouting is not null)
            {
                _trouble.Report($"{microphone.Name}: warning: {misrouting}");
                block.Samples[..].Clear();
            }
            else if (isFirst || block.IsGap)
            {
                // Only now, because a device that opens and then fails would be announced at every attempt.
                Announce(microphone);
            }

            block.IsGap = misrouting is not null;
            if (isFirst)
            {
                FillGap(block.Count, stop);
                _startedAt ??= time.GetTimestamp();
            }
            else if (microphone.Overruns != overruns)
            {
                _trouble.WarnOfOverrun(microphone);
                FillGap(block.Count, stop);
            }

            overruns = microphone.Overruns;
            if (!block.IsGap && _deadInput.Observe(block.Samples[..block.Count]))
            {
                report($"{microphone.Name}: warning: it delivers only zeros; "
                    + "check its mute switch, its wiring and its capture level in alsamixer");
            }

            Deliver(block);
        }
    }

    private void Announce(IMicrophone microphone)
    {
        report($"listening to {microphone.Name} ({microphone.Format})");
        _trouble.Clear();
        if (microphone.MissingReference is string warning && !_hasWarnedOfReference)
        {
            _hasWarnedOfReference = true;
            report($"{microphone.Name}: warning: {warning}");
        }
    }

    private void BearWith(string trouble, CancellationToken stop)
    {
        _trouble.Report($"{trouble} (waiting for it)");
        FillGap(samplesInHand: 0, stop);
        if (_startedAt is null)
        {
            // A sign of life, as there is no stream yet to fill.
            deliver(new AudioBlock { IsGap = true });
        }

        _garbage.Enforce();
        _trouble.WaitToRetry(stop);
    }

    // At least one block, to mark the place, even if the card's clock has run ahead of the machine's.
    private void FillGap(int samplesInHand, CancellationToken stop)
    {
        if (_startedAt is not long start)
        {
            return;
        }

        TimeSpan now = time.GetElapsedTime(start);
        do
        {
            Deliver(new AudioBlock { Count = AudioBlock.Capacity, IsGap = true, CapturedAt = time.GetTimestamp() });
        }
        while (AudioBlock.DurationOf(_deliveredSamples + samplesInHand) <= now && !stop.IsCancellationRequested);
    }

    private void Deliver(AudioBlock block)
    {
        deliver(block);
        _deliveredSamples += block.Count;
        _garbage.Enforce();
    }
}
