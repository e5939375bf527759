namespace Earshot.Host.Capture;

/// <summary>
/// Carries an echo canceller's reference past three threads in fixed memory. Its source adds frames, capture claims
/// them for each block of the microphone, and the recognizer takes them when it comes to that block.
/// </summary>
internal sealed class ReferenceQueue(int channelCount)
{
    /// <summary>
    /// The source waits when it is this far ahead: more than a microphone's gap is made up at a time.
    /// </summary>
    private const int MostUnclaimedFrames = 2 * Recognizer.SampleRate;

    private const int Capacity = (CaptureThread.QueuedBlocks + 50) * AudioBlock.Capacity + MostUnclaimedFrames;

    private readonly short[] _samples = new short[Capacity * channelCount];
    private long _added, _claimed, _taken;
    private bool _isClosed;

    public int ChannelCount => channelCount;

    /// <summary>Takes up to a block of interleaved frames, and waits for room. A closed queue drops them.</summary>
    public void Add(ReadOnlySpan<short> frames)
    {
        int count = frames.Length / channelCount;
        lock (_samples)
        {
            while (!_isClosed && (_added - _claimed >= MostUnclaimedFrames || _added + count - _taken > Capacity))
            {
                Monitor.Wait(_samples);
            }

            if (!_isClosed)
            {
                Span<short> rest = RestFrom(_added, frames.Length);
                frames[..rest.Length].CopyTo(rest);
                frames[rest.Length..].CopyTo(_samples);
                _added += count;
                Monitor.PulseAll(_samples);
            }
        }
    }

    /// <summary>Returns whether so many unclaimed frames have come, in real time, before patience ran out.</summary>
    public bool WaitFor(int frameCount, TimeSpan patience)
    {
        long deadline = Environment.TickCount64 + (long)patience.TotalMilliseconds;
        lock (_samples)
        {
            while (!_isClosed && _added - _claimed < frameCount
                && deadline - Environment.TickCount64 is > 0 and long left)
            {
                Monitor.Wait(_samples, (int)left);
            }

            return _added - _claimed >= frameCount;
        }
    }

    /// <summary>Claims what has come, up to so many frames, and returns how many.</summary>
    public int Claim(int mostFrames)
    {
        lock (_samples)
        {
            int count = (int)Math.Min(_added - _claimed, mostFrames);
            _claimed += count;
            Monitor.PulseAll(_samples);
            return count;
        }
    }

    /// <summary>Fills the span with the oldest frames, which must have been claimed.</summary>
    public void Take(Span<short> frames)
    {
        lock (_samples)
        {
            Span<short> rest = RestFrom(_taken, frames.Length);
            rest.CopyTo(frames);
            _samples.AsSpan(0, frames.Length - rest.Length).CopyTo(frames[rest.Length..]);
            _taken += frames.Length / channelCount;
            Monitor.PulseAll(_samples);
        }
    }

    /// <summary>Nobody waits any longer.</summary>
    public void Close()
    {
        lock (_samples)
        {
            _isClosed = true;
            Monitor.PulseAll(_samples);
        }
    }

    /// <summary>So many samples from a frame on, or those of them that lie before the ring's end.</summary>
    private Span<short> RestFrom(long frame, int sampleCount)
    {
        Span<short> rest = _samples.AsSpan((int)(frame % Capacity) * channelCount);
        return rest[..Math.Min(sampleCount, rest.Length)];
    }
}
