using NAudio.Dsp;

namespace Earshot.Tools.Augmentation;

/// <summary>
/// The SNR, as active speech power over noise power, both within 300 to 3400 Hz. Most of a car's noise lies below that
/// band, so a figure here is much harsher than the same figure over the whole spectrum.
/// </summary>
internal sealed class SnrMeter
{
    private const int BlockLength = 512;
    private const int FirstBin = 300 * BlockLength / Waveform.Rate;
    private const int EndBin = 3400 * BlockLength / Waveform.Rate;

    /// <summary>Blocks within 20 dB of the loudest are active speech.</summary>
    private const double ActiveShare = 0.01;

    private readonly FftProcessor _fft = new(BlockLength, FftWindowType.Hann);
    private readonly Complex[] _spectrum = new Complex[BlockLength / 2 + 1];

    /// <summary>
    /// The gain that puts the noise <paramref name="snr"/> dB below the speech; zero if either is silent.
    /// </summary>
    public float NoiseGain(ReadOnlySpan<float> speech, ReadOnlySpan<float> noise, double snr)
    {
        double noisePower = BlockPowers(noise).Average();
        return noisePower > 0 ? (float)Math.Sqrt(ActivePower(speech) / noisePower) * Waveform.Amplitude(-snr) : 0;
    }

    /// <summary>The gain that brings any speech to one and the same level; zero if it is silent.</summary>
    public float UnitGain(ReadOnlySpan<float> speech) =>
        ActivePower(speech) is > 0 and double power ? (float)(1 / Math.Sqrt(power)) : 0;

    /// <summary>The gain that brings a noise's mean power to that same level; zero if it is silent.</summary>
    public float UnitNoiseGain(ReadOnlySpan<float> noise) =>
        BlockPowers(noise).Average() is > 0 and double power ? (float)(1 / Math.Sqrt(power)) : 0;

    private double ActivePower(ReadOnlySpan<float> speech)
    {
        double[] powers = BlockPowers(speech);
        double lowestActive = ActiveShare * powers.Max();
        return powers.Where(power => power >= lowestActive).Average();
    }

    private double[] BlockPowers(ReadOnlySpan<float> samples)
    {
        double[] powers = new double[Math.Max(samples.Length / BlockLength, 1)];
        for (int block = 0; block < samples.Length / BlockLength; block++)
        {
            _fft.RealForward(samples.Slice(block * BlockLength, BlockLength), _spectrum);
            foreach (Complex bin in _spectrum.AsSpan(FirstBin..EndBin))
            {
                powers[block] += (double)bin.X * bin.X + (double)bin.Y * bin.Y;
            }
        }

        return powers;
    }
}
