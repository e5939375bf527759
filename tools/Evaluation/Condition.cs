using System.Numerics.Tensors;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Evaluation;

/// <summary>A clip in a noise, and that noise alone.</summary>
internal sealed record NoisyClip(short[] Samples, short[] Noise, Range Speech);

/// <summary>Talk or music that goes on behind the commands, so many dB under them.</summary>
internal sealed record SecondSound(TestNoise Sound, double Snr);

/// <summary>One noise at one SNR, and perhaps a second sound with it.</summary>
internal sealed record Condition(TestNoise Noise, double Snr, SecondSound? Second = null)
{
    /// <summary>The noise starts a second before the clip and ends half a second after it.</summary>
    private const int Lead = Waveform.Rate;

    private const int Tail = Waveform.Rate / 2;

    public string Name => Second is null ? Noise.Name : $"{Noise.Name}+{Second.Sound.Name}";

    /// <summary>
    /// First null, for the clips as they are; then each second sound alone; then each noise at each SNR, alone and with
    /// each second sound.
    /// </summary>
    public static Condition?[] All(TestNoise[] noises, double[] snrs, params SecondSound[] seconds) =>
    [
        null,
        .. seconds.Select(second => new Condition(second.Sound, second.Snr)),
        .. from noise in noises
           from second in seconds.Prepend(null)
           from snr in snrs
           select new Condition(noise, snr, second),
    ];

    /// <summary>The clip with the same margins as in a noise, but none added.</summary>
    public static short[] Pad(Clip clip) =>
        Waveform.ToPcm(Waveform.PadWithRoomTone(Waveform.FromPcm(clip.Samples), Lead, Tail), 1);

    public NoisyClip Mix(Clip clip, SnrMeter meter, Random random)
    {
        float[] speech = Waveform.FromPcm(clip.Samples);
        float[] mix = Waveform.PadWithRoomTone(speech, Lead, Tail);
        float[] noise = Noise.Draw(mix.Length, random);
        TensorPrimitives.Multiply(noise, meter.NoiseGain(speech, noise, Snr), noise);
        Noise.Swing(noise, random);
        if (Second?.Sound.Draw(mix.Length, random) is float[] second)
        {
            TensorPrimitives.MultiplyAdd(second, meter.NoiseGain(speech, second, Second.Snr), noise, noise);
        }

        TensorPrimitives.Add(noise, mix, mix);

        float gain = 1 / Math.Max(Waveform.Peak(mix), 1);
        (int start, int end) = Waveform.LoudPart(speech);
        return new NoisyClip(Waveform.ToPcm(mix, gain), Waveform.ToPcm(noise, gain), (Lead + start)..(Lead + end));
    }
}
