namespace Earshot.Audio;

/// <summary>
/// A detector of a microphone that is muted, unwired or switched off. One that works never delivers only zeros: it
/// hisses.
/// </summary>
internal sealed class DeadInputWatch
{
    /// <summary>From the start. Longer than a sound card takes to wake, and short enough to be waited for.</summary>
    public const int StartSeconds = 5;

    /// <summary>After there has been sound. Long, because a headset's noise gate makes zeros of every pause.</summary>
    public const int LaterSeconds = 60;

    private long _zeros;
    private bool _hasHeardSound;
    private bool _hasTold;

    /// <summary>There have been samples, and all were zero: the verdict on a recording, once it has ended.</summary>
    public bool WasAllZeros => _zeros > 0 && !_hasHeardSound;

    /// <summary>Takes the next 16 kHz samples. Returns true, at most once, when it is time to warn.</summary>
    public bool Observe(ReadOnlySpan<short> samples)
    {
        int lastSound = samples.LastIndexOfAnyExcept((short)0);
        _hasHeardSound |= lastSound >= 0;
        _zeros = lastSound >= 0 ? samples.Length - 1 - lastSound : _zeros + samples.Length;
        if (_hasTold || _zeros < (_hasHeardSound ? LaterSeconds : StartSeconds) * Recognizer.SampleRate)
        {
            return false;
        }

        _hasTold = true;
        return true;
    }
}
