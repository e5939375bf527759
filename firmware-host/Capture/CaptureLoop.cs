using Earshot.Audio;
using Earshot.CommandLine;

namespace Earshot.Host.Capture;

/// <summary>
/// Makes one unbroken stream out of a microphone that may overrun, fail and come back. What was not captured is made
/// up with silence, as much as brings the stream level with the clock, so a count of samples is always a time.
/// </summary>
/// <param name="open">Opens the microphone, or throws a <see cref="MicrophoneException"/>.</param>
/// <param name="report">Takes each line for the user, and returns at once.</param>
internal sealed class CaptureLoop(
    Func<IMicrophone> open, Action<AudioBlock> deliver, Action<string> report, TimeProvider time)
{
    /// <summary>Between attempts to open the microphone.</summary>
    internal static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    /// <summary>An overloaded machine overruns again and again, and the warnings would add to its load.</summary>
    internal static readonly TimeSpan OverrunWarningInterval = TimeSpan.FromMinutes(1);

    private readonly DeadInputWatch _deadInput = new();
    private readonly GarbageLimit _garbage = new();
    private long _deliveredSamples;
    private long? _startedAt;
    private long? _warnedOfOverrunAt;

    /// <summary>What the user was last told is wrong, or null while all is well.</summary>
    private string? _trouble;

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
            catch (MicrophoneException fault) when (_startedAt is null && !waitAtStart)
            {
                throw new InputException(fault.Message, fault);
            }
            catch (MicrophoneException fault)
            {
                BearWith(fault.Message, stop);
            }
        }
    }

    private void Capture(IMicrophone microphone, CancellationToken stop)
    {
        var block = new AudioBlock();
        long overruns = 0;
        for (bool isFirst = true; !stop.IsCancellationRequested; isFirst = false)
        {
            block.Count = microphone.Read(block.Samples);
            if (isFirst)
            {
                // Only now, because a device that opens and then fails would be announced at every attempt.
                report($"listening to {microphone.Name} ({microphone.Format})");
                _trouble = null;
                FillGap(block.Count, stop);
                _startedAt ??= time.GetTimestamp();
            }
            else if (microphone.Overruns != overruns)
            {
                WarnOfOverrun(microphone);
                FillGap(block.Count, stop);
            }

            overruns = microphone.Overruns;
            if (_deadInput.Observe(block.Samples[..block.Count]))
            {
                report($"{microphone.Name}: warning: it delivers only zeros; "
                    + "check its mute switch, its wiring and its capture level in alsamixer");
            }

            Deliver(block);
        }
    }

    private void BearWith(string trouble, CancellationToken stop)
    {
        if (trouble != _trouble)
        {
            _trouble = trouble;
            report($"{trouble} (waiting for it)");
        }

        FillGap(samplesInHand: 0, stop);
        _garbage.Enforce();
        Task.Delay(RetryInterval, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
            .GetAwaiter().GetResult();
    }

    private void WarnOfOverrun(IMicrophone microphone)
    {
        if (_warnedOfOverrunAt is not long last || time.GetElapsedTime(last) >= OverrunWarningInterval)
        {
            _warnedOfOverrunAt = time.GetTimestamp();
            report($"{microphone.Name}: warning: overrun, so some sound was lost ({microphone.Overruns} so far); "
                + "if this goes on, give the machine less to do");
        }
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
            Deliver(new AudioBlock { Count = AudioBlock.Capacity, IsGap = true });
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
