namespace Earshot.Tools.Augmentation;

/// <summary>The distortions of a badly set or badly built input: clipping, mains hum, too few bits.</summary>
internal static class PoorInput
{
    private static readonly (double Share, Func<float[], Random, short[]> Spoil)[] Faults =
        [(0.55, Overdrive), (0.2, AddHum), (0.25, RoundTo8Bits)];

    public static short[] Spoil(short[] samples, Random random) =>
        random.PickByShare(Faults)(Waveform.FromPcm(samples), random);

    private static short[] Overdrive(float[] samples, Random random) => AtPeak(samples, random.Between(4, 20));

    private static short[] AddHum(float[] samples, Random random)
    {
        double radiansPerSample = Math.Tau * (random.Chance(0.5) ? 50 : 60) / Waveform.Rate;
        double amplitude = Waveform.Peak(samples) * Waveform.Amplitude(random.Between(-25, 0));
        double slope = random.Between(0.7, 2);
        for (int harmonic = random.Next(1, 20); harmonic > 0; harmonic--)
        {
            (double weight, double phase) = (amplitude / Math.Pow(harmonic, slope), random.Between(0, Math.Tau));
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] += (float)(weight * Math.Sin(harmonic * radiansPerSample * i + phase));
            }
        }

        return AtPeak(samples, random.Between(-30, 0));
    }

    /// <summary>Half are narrow too, as <c>arecord</c> records unless it is told otherwise.</summary>
    private static short[] RoundTo8Bits(float[] samples, Random random)
    {
        const int Step = 256;
        float[] coarse = Waveform.FromPcm(Array.ConvertAll(
            AtPeak(samples, random.Between(-26, -3)), sample => (short)(Step * Math.Round((double)sample / Step))));
        return Waveform.ToPcm(random.Chance(0.5) ? Channel.Narrow(coarse, random) : coarse, 1);
    }

    private static short[] AtPeak(float[] samples, double decibels) =>
        Waveform.ToPcm(samples, Waveform.Amplitude(decibels) / Math.Max(Waveform.Peak(samples), 1e-9f));
}
