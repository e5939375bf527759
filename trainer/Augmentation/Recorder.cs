using Earshot.Tools.Augmentation;
using NAudio.Dsp;

namespace Earshot.Trainer.Augmentation;

/// <summary>
/// What an input does to the sound at the microphone: a comb filter, a narrow band, automatic gain, its level and
/// faults.
/// </summary>
internal static class Recorder
{
    private const double CombShare = 0.12;
    private const double NarrowShare = 0.07;
    private const double BassCutShare = 0.06;
    private const double AutomaticGainShare = 0.07;
    private const double PoorShare = 0.07;

    /// <summary>Those whose peak lies where 16 bits barely hold the speech.</summary>
    private const double FaintShare = 0.1;

    /// <summary>In samples: two microphones 25 cm apart, in line with the mouth.</summary>
    private const int LongestCombDelay = 12;

    private const int BlockLength = Waveform.Rate / 100;

    public static short[] Record(float[] mix, Random random)
    {
        if (random.Chance(CombShare))
        {
            Comb(mix, random);
        }

        bool isNarrow = random.Chance(NarrowShare);
        mix = isNarrow ? Channel.Narrow(mix, random) : mix;
        if (random.Chance(isNarrow ? 0.4 : BassCutShare))
        {
            float hertz = (float)random.Between(150, 400);
            for (int section = random.Next(1, 4); section > 0; section--)
            {
                BiQuadFilter.HighPassFilter(Waveform.Rate, hertz, 0.8f).Transform(mix, mix);
            }
        }

        if (random.Chance(AutomaticGainShare))
        {
            ControlGain(mix, random);
        }

        bool isPoor = random.Chance(PoorShare);
        double peak = !isPoor && random.Chance(FaintShare) ? random.Between(-62, -40) : random.Between(-30, 1);
        short[] samples = Waveform.ToPcm(mix, Waveform.Amplitude(peak) / Math.Max(Waveform.Peak(mix), 1e-9f));
        return isPoor ? PoorInput.Spoil(samples, random) : samples;
    }

    /// <summary>
    /// Automatic gain: it falls at once for a loud sound, and then lifts the noise between the words.
    /// </summary>
    public static void ControlGain(Span<float> samples, Random random)
    {
        float[] energies = Waveform.BlockEnergies(samples, BlockLength);
        double lowest = energies.DefaultIfEmpty().Max() * Math.Pow(10, -random.Between(8, 30) / 10) + float.Epsilon;
        double release = Math.Pow(10, -random.BetweenOctaves(8, 120) / 10 * BlockLength / Waveform.Rate);
        (double envelope, double ratio, float gain) = (lowest, random.Between(0.6, 1), 1);
        for (int block = 0; block * BlockLength < samples.Length; block++)
        {
            envelope = Math.Max(Math.Max(envelope * release, lowest), energies.ElementAtOrDefault(block));
            float next = (float)Math.Pow(lowest / envelope, ratio / 2);
            Waveform.Ramp(samples[(block * BlockLength)..], BlockLength, gain, next);
            gain = next;
        }
    }

    /// <summary>Adds the sound to itself a little later, as mixing two microphones does, or a windscreen.</summary>
    public static void Comb(Span<float> samples, Random random)
    {
        int delay = (int)random.BetweenOctaves(1, LongestCombDelay + 1);
        float gain = Math.Min((float)random.Between(0.6, 1.4), 1);
        for (int i = samples.Length - 1; i >= delay; i--)
        {
            samples[i] += gain * samples[i - delay];
        }
    }
}
