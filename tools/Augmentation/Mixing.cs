using System.Numerics.Tensors;

namespace Earshot.Tools.Augmentation;

/// <summary>The addition of sounds to a mix whose speech has unit power.</summary>
internal static class Mixing
{
    /// <summary>Adds a sound whose mean power lies so many dB under the speech.</summary>
    public static void Add(float[] mix, float[] sound, double snr, SnrMeter meter) =>
        TensorPrimitives.MultiplyAdd(sound, meter.UnitNoiseGain(sound) * Waveform.Amplitude(-snr), mix, mix);

    /// <summary>The same by its power while it sounds, from a sample on. What lies beyond the mix is lost.</summary>
    public static void AddActive(float[] mix, int at, float[] sound, double snr, SnrMeter meter)
    {
        (int skip, int start) = (Math.Clamp(-at, 0, sound.Length), Math.Clamp(at, 0, mix.Length));
        Span<float> place = mix.AsSpan(start, Math.Min(sound.Length - skip, mix.Length - start));

        // Without a limit, a rumble that has nothing in the voice's band would be made deafening.
        float gain = Math.Min(meter.UnitGain(sound), 200 / (Waveform.Peak(sound) + 1e-9f)) * Waveform.Amplitude(-snr);
        TensorPrimitives.MultiplyAdd(sound.AsSpan(skip, place.Length), gain, place, place);
    }
}
