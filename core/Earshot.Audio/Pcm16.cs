namespace Earshot.Audio;

/// <summary>Converts between 16-bit samples and floating-point ones whose full scale is 1.</summary>
internal static class Pcm16
{
    public const float FullScale = 32768;

    /// <summary>Rounds and clips.</summary>
    public static void FromFloat(ReadOnlySpan<float> samples, Span<short> destination)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            destination[i] =
                (short)Math.Clamp((int)MathF.Round(samples[i] * FullScale), short.MinValue, short.MaxValue);
        }
    }
}
