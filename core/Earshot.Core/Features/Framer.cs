namespace Earshot.Features;

/// <summary>Framing: a stream that arrives in chunks of any size is cut into overlapping frames.</summary>
internal sealed class Framer
{
    /// <summary>A frame comes with the sample before it, which pre-emphasis needs.</summary>
    public const int SpanLength = Frames.Length + 1;

    private readonly short[] _samples = new short[SpanLength];
    private int _count;

    /// <summary>The frame that <see cref="Fill"/> has just completed.</summary>
    public ReadOnlySpan<short> Frame => _samples;

    public void Reset() => _count = 0;

    /// <summary>
    /// Takes samples off the front of <paramref name="input"/>, and says whether they completed a frame.
    /// </summary>
    public bool Fill(ref ReadOnlySpan<short> input)
    {
        if (input.IsEmpty)
        {
            return false;
        }

        if (_count == 0)
        {
            // Repeating the first sample keeps a DC offset from looking like a click.
            _samples[_count++] = input[0];
        }
        else if (_count == SpanLength)
        {
            _samples.AsSpan(Frames.Hop).CopyTo(_samples);
            _count -= Frames.Hop;
        }

        int taken = Math.Min(input.Length, SpanLength - _count);
        input[..taken].CopyTo(_samples.AsSpan(_count));
        input = input[taken..];
        _count += taken;
        return _count == SpanLength;
    }
}
