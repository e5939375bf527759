namespace Earshot.Audio.Conversion;

/// <summary>
/// Fits floating-point audio into 16 bits. The recognizer does not mind the level, but it does mind what rounding
/// takes from faint audio and clipping from loud. So the gain is 1 unless one of those would happen, and otherwise
/// moves as little as it can: a change in level looks like a change in the noise.
/// </summary>
/// <param name="mayExceedFullScale">The source is floating point. Any other was clipped where it was made.</param>
internal sealed class RangeFitter(bool mayExceedFullScale)
{
    /// <summary>
    /// A block that swings by less than this, peak to peak, is lifted towards it. Higher rounds away less of a faint
    /// recording, and leaves less room for loud speech over a clean background.
    /// </summary>
    private const float FaintSwing = 32 / Pcm16.FullScale;

    /// <summary>30 dB. More would lift the dither of a dead input into sound.</summary>
    private const float HighestGain = 32;

    /// <summary>For each block: 1 dB a second, which the noise tracker follows.</summary>
    private const float Rise = 1.0023f;

    /// <summary>
    /// In the first 0.1 s of sound the gain may rise at once, so a pop at the start does not set it. Longer would
    /// lift the pause after a first word above the word.
    /// </summary>
    private const int SettlingBlocks = FormatConverter.BlocksPerSecond / 10;

    /// <summary>A new gain is reached in 2 ms: without a click, and before much has been clipped.</summary>
    private const int FadeLength = Recognizer.SampleRate / 500;

    /// <summary>For each sample: the offset is what lies under 10 Hz.</summary>
    private const double OffsetRate = Math.Tau * 10 / Recognizer.SampleRate;

    /// <summary>A swing this small beside the samples themselves is a constant's rounding error, not sound.</summary>
    private const float Resolution = 1e-6f;

    /// <summary>Keeps the offset out of the slow, subnormal numbers in a long silence.</summary>
    private const double Negligible = 1e-15;

    private float _gain = 1;
    private double _offset;

    /// <summary>Counted until the gain has settled.</summary>
    private int _blocksOfSound;

    /// <summary>Takes a block of at least one sample, and overwrites it.</summary>
    public void Fit(Span<float> block, Span<short> destination)
    {
        (float lowest, float highest, bool isExact) = Measure(block);
        float swing = highest - lowest;
        bool hasSound = swing > Resolution * Math.Abs(highest);
        float wanted = hasSound && !isExact ? Math.Clamp(FaintSwing / swing, 1, HighestGain) : 1;
        bool isFirst = _blocksOfSound == 0;
        bool isSettling = _blocksOfSound < SettlingBlocks;
        _blocksOfSound += hasSound && isSettling ? 1 : 0;

        float previous = _gain;
        if (hasSound && _gain < wanted && _gain * swing < FaintSwing)
        {
            _gain = isSettling ? wanted : Math.Min(_gain * Rise, wanted);
        }

        if (isSettling && previous <= 1)
        {
            // Until it is first used, the offset may jump to where a pop has left it.
            _offset = VectorMath.Mean(block);
        }

        _gain = Math.Min(_gain, GainThatFits(lowest, highest));
        Amplify(block, isFirst ? _gain : previous);
        Pcm16.FromFloat(block, destination);
    }

    /// <summary>A block is exact if 16 bits hold it as it is.</summary>
    private static (float Lowest, float Highest, bool IsExact) Measure(ReadOnlySpan<float> block)
    {
        (float lowest, float highest, bool isExact) = (block[0], block[0], true);
        foreach (float sample in block)
        {
            lowest = float.MinNative(lowest, sample);
            highest = float.MaxNative(highest, sample);
            isExact = isExact && float.IsInteger(sample * Pcm16.FullScale);
        }

        return (lowest, highest, isExact);
    }

    private float GainThatFits(float lowest, float highest)
    {
        float peak = Math.Max(highest, -lowest);
        if (peak > 1)
        {
            return mayExceedFullScale ? 1 / peak : 1;
        }

        double reach = Math.Max(highest - _offset, _offset - lowest);
        return (float)Math.Clamp((1 - Math.Abs(_offset)) / (reach + Negligible), 1, HighestGain);
    }

    /// <summary>A DC offset is not lifted with the sound: it would use up the room.</summary>
    private void Amplify(Span<float> block, float previous)
    {
        float step = (previous - _gain) / FadeLength;
        double offset = _offset;
        for (int i = 0; i < block.Length; i++)
        {
            double gain = _gain + step * Math.Max(FadeLength - i, 0);
            offset += OffsetRate * (block[i] - offset);
            block[i] = (float)(gain * block[i] - double.MaxNative(gain - 1, 0) * offset);
        }

        _offset = Math.Abs(offset) < Negligible ? 0 : offset;
    }
}
