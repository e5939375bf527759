namespace Earshot.Tools.Augmentation;

/// <summary>Changes of loudness within a word: a speaker's stress, and a recorder's noise gate.</summary>
internal static class Dynamics
{
    /// <summary>About one speech sound.</summary>
    private const int StressLength = Waveform.Rate / 10;

    private const int GateBlockLength = Waveform.Rate / 100;

    /// <summary>A gate opens at once, and closes by this factor in each block.</summary>
    private const float GateRelease = 0.6f;

    /// <summary>Makes each sound louder or softer than its neighbours, by up to <paramref name="decibels"/>.</summary>
    public static void Stress(Span<float> samples, double decibels, Random random)
    {
        float gain = 1;
        for (int start = 0; start < samples.Length; start += StressLength)
        {
            float next = Waveform.Amplitude(random.Between(-decibels, decibels));
            Waveform.Ramp(samples[start..], StressLength, gain, next);
            gain = next;
        }
    }

    /// <summary>
    /// Turns down whatever is more than <paramref name="depthDecibels"/> under the loudest part, by
    /// <paramref name="slope"/> dB for each further dB, as a laptop or a phone does. Weak consonants suffer most.
    /// </summary>
    public static void Gate(Span<float> samples, double depthDecibels, double slope)
    {
        float[] energies = Waveform.BlockEnergies(samples, GateBlockLength);
        double threshold = energies.DefaultIfEmpty().Max() * Math.Pow(10, -depthDecibels / 10);
        float gain = 0;
        for (int start = 0; start < samples.Length && threshold > 0; start += GateBlockLength)
        {
            float energy = energies[Math.Min(start / GateBlockLength, energies.Length - 1)];
            float next = Math.Max((float)Math.Pow(Math.Min(energy / threshold, 1), slope / 2), GateRelease * gain);
            Waveform.Ramp(samples[start..], GateBlockLength, gain, next);
            gain = next;
        }
    }
}
