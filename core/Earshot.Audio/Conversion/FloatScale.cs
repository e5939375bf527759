namespace Earshot.Audio.Conversion;

/// <summary>
/// A correction for floating-point audio whose full scale is 32768 and not 1, as comes of saving 16-bit samples without
/// dividing them. The first block that can tell decides, so that the level does not change within a word.
/// </summary>
internal sealed class FloatScale
{
    /// <summary>24 dB over full scale: more than mixing or a lossy codec overshoots.</summary>
    private const float HighestOvershoot = 16;

    private bool? _isOf16Bits;

    public void Correct(Span<float> block)
    {
        _isOf16Bits ??= IsOf16Bits(block);
        if (_isOf16Bits ?? true)
        {
            foreach (ref float sample in block)
            {
                sample /= Pcm16.FullScale;
            }
        }
    }

    /// <summary>Null for nothing but 0 and ±1, which is a very quiet room or a click at full scale.</summary>
    private static bool? IsOf16Bits(ReadOnlySpan<float> block)
    {
        float peak = 0;
        bool areWhole = true;
        foreach (float sample in block)
        {
            peak = Math.Max(peak, Math.Abs(sample));
            areWhole &= float.IsInteger(sample);
        }

        return areWhole && peak <= 1 ? null : areWhole || peak > HighestOvershoot;
    }
}
