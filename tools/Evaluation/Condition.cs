using System.Numerics.Tensors;
using Earshot.Tools.Corpus;
using Earshot.Tools.Mixing;

namespace Earshot.Tools.Evaluation;

/// <summary>One noise at one SNR.</summary>
internal sealed record Condition(string Name, float[] Noise, double Snr)
{
    /// <summary>The noise starts a second before the clip and ends half a second after it.</summary>
    private const int Lead = Waveform.Rate;

    private const int Tail = Waveform.Rate / 2;

    /// <summary>First null, for the clips as they are; then each noise at each SNR.</summary>
    public static Condition?[] All(Sound[] noises, double[] snrs) =>
    [
        null,
        .. from noise in noises
           let samples = Waveform.FromPcm(noise.Samples)
           from snr in snrs
           select new Condition(noise.Name, samples, snr),
    ];

    /// <summary>The clip with the same margins as in a noise, but none added.</summary>
    public static short[] Pad(Clip clip) =>
        Waveform.ToPcm(Waveform.PadWithRoomTone(Waveform.FromPcm(clip.Samples), Lead, Tail), 1);

    public short[] Mix(Clip clip, SnrMeter meter, Random random)
    {
        float[] speech = Waveform.FromPcm(clip.Samples);
        float[] mix = Waveform.PadWithRoomTone(speech, Lead, Tail);
        float[] noise = NoiseSource.Cut(Noise, mix.Length, random);
        TensorPrimitives.MultiplyAdd(noise, meter.NoiseGain(speech, noise, Snr), mix, mix);
        return Waveform.ToPcm(mix, 1 / Math.Max(Waveform.Peak(mix), 1));
    }
}
