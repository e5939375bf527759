using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>
/// A sparing automatic gain control that fits floating-point audio into 16 bits. The recognizer does not mind the
/// level, but it does mind what rounding takes from faint audio and clipping from loud. So the gain is 1 unless one of
/// those would happen, and otherwise moves as little as it can: a change in level looks like a change in the noise.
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

    /// <summary>A swing this small beside the samples themselves is a constant's rounding error, not sound.</summary>
    private const float Resolution = 1e-6f;

    /// <summary>Keeps a block without any swing from being divided by.</summary>
    private const double LeastReach = 1e-15;

    private readonly Amplifier _amplifier = new();
    private float _gain = 1;

    /// <summary>Counted until the gain has settled.</summary>
    private int _blocksOfSound;

    /// <summary>Takes a block of at least one sample, and overwrites it.</summary>
    public void Fit(Span<float> block, Span<short> destination)
    {
        (float lowest, float highest) = Extremes(block);
        float swing = highest - lowest;
        bool hasSound = swing > Resolution * Math.Abs(highest);
        float wanted = hasSound && swing < FaintSwing && !IsExact(block)
            ? Math.Min(FaintSwing / swing, HighestGain)
            : 1;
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
            _amplifier.Offset = Mean(block);
        }

        _gain = Math.Min(_gain, GainThatFits(lowest, highest));
        _amplifier.Amplify(block, isFirst ? _gain : previous, _gain);
        Pcm16.FromFloat(block, destination);
    }

    /// <summary>A block is exact if 16 bits hold it as it is.</summary>
    private static bool IsExact(ReadOnlySpan<float> block)
    {
        foreach (float sample in block)
        {
            if (!float.IsInteger(sample * Pcm16.FullScale))
            {
                return false;
            }
        }

        return true;
    }

    private float GainThatFits(float lowest, float highest)
    {
        float peak = Math.Max(highest, -lowest);
        if (peak > 1)
        {
            return mayExceedFullScale ? 1 / peak : 1;
        }

        double offset = _amplifier.Offset;
        double reach = Math.Max(highest - offset, offset - lowest);
        return (float)Math.Clamp((1 - Math.Abs(offset)) / (reach + LeastReach), 1, HighestGain);
    }
}
