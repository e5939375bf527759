using Earshot.Host.Capture;
using Earshot.WakeWord;

namespace Earshot.Host.Listening;

/// <summary>The map from times in a live stream to the monotonic clock, for the last 40 s.</summary>
internal sealed class StreamClock
{
    /// <summary>Blocks of 20 ms, for longer than an utterance and its pause.</summary>
    private const int Capacity = 2048;

    private readonly (long EndSample, long CapturedAt)[] _blocks = new (long, long)[Capacity];
    private long _count, _samples;

    /// <summary>The stream's length so far.</summary>
    public TimeSpan Position => AudioBlock.DurationOf(_samples);

    /// <summary>Takes each block before the recognizer does.</summary>
    public void Add(int sampleCount, long capturedAt) =>
        _blocks[_count++ % Capacity] = (_samples += sampleCount, capturedAt);

    /// <summary>When its last word was captured. Null for an event such as a timeout, which is never stale.</summary>
    public long? EndOf(Recognition heard)
    {
        if (_count == 0 || heard.Kind is EventKind.Start or EventKind.Timeout or EventKind.Unanswered)
        {
            return null;
        }

        long block = _count - 1, oldest = Math.Max(0, _count - Capacity);
        while (block > oldest && AudioBlock.DurationOf(_blocks[(block - 1) % Capacity].EndSample) >= heard.End)
        {
            block--;
        }

        return _blocks[block % Capacity].CapturedAt;
    }
}
