using System.Numerics.Tensors;
using MathNet.Numerics;
using NAudio.Dsp;

namespace Earshot.Tools.Augmentation;

/// <summary>Channel distortion: a room's reverberation, a microphone's colour, a narrow band.</summary>
internal static class Channel
{
    /// <summary>What arrives within 2.5 ms of the peak is the direct sound.</summary>
    private const int DirectLength = Waveform.Rate / 400;

    /// <summary>An impulse response is cut where this share of its energy is left.</summary>
    private const double NegligibleShare = 0.003;

    public static float[] TrimResponse(float[] response)
    {
        int start = Math.Max(TensorPrimitives.IndexOfMaxMagnitude<float>(response) - DirectLength, 0);
        double left = NegligibleShare * TensorPrimitives.SumOfSquares<float>(response);
        int end = response.Length;
        while (end > start + 1 && (left -= response[end - 1] * response[end - 1]) > 0)
        {
            end--;
        }

        return response[start..Math.Min(end, start + Waveform.Rate)];
    }

    /// <summary>
    /// Plays the sound in a room, from anywhere between close by and where the response was measured.
    /// </summary>
    public static float[] Reverberate(float[] samples, float[] response, Random random)
    {
        float[] nearer = [.. response];
        Span<float> echoes = nearer.AsSpan(Math.Min(2 * DirectLength, nearer.Length));
        TensorPrimitives.Multiply(echoes, (float)random.Between(0.2, 1), echoes);
        return Convolution.Apply(samples, nearer);
    }

    /// <summary>Raises or lowers one broad band, and the treble, each by up to <paramref name="decibels"/>.</summary>
    public static void Colour(Span<float> samples, double decibels, Random random)
    {
        float Gain() => (float)random.Between(-decibels, decibels);
        float hertz = (float)random.BetweenOctaves(150, 6000);
        BiQuadFilter.PeakingEQ(Waveform.Rate, hertz, (float)random.Between(0.5, 2), Gain()).Transform(samples, samples);
        BiQuadFilter.HighShelf(Waveform.Rate, (float)random.BetweenOctaves(500, 4000), 0.5f, Gain())
            .Transform(samples, samples);
    }

    /// <summary>Adds a narrow peak or dip, as a microphone's housing or a nearby surface does.</summary>
    public static void Resonate(Span<float> samples, Random random)
    {
        (double hertz, double sharpness) = (random.BetweenOctaves(250, 6000), random.Between(1, 4));
        BiQuadFilter.PeakingEQ(Waveform.Rate, (float)hertz, (float)sharpness, (float)random.Between(-12, 9))
            .Transform(samples, samples);
    }

    /// <summary>Takes off 12 dB an octave above a low corner, as a car's body does to the noise outside.</summary>
    public static void Muffle(Span<float> samples, Random random) =>
        BiQuadFilter.LowPassFilter(Waveform.Rate, (float)random.BetweenOctaves(150, 1500), 0.7f)
            .Transform(samples, samples);

    /// <summary>Leaves what a recording at 8 kHz would hold.</summary>
    public static float[] Narrow(float[] samples, Random random)
    {
        const int Half = 32;
        double cutoff = random.Between(3400, 3900) / Waveform.Rate;
        double[] window = Window.Blackman(2 * Half + 1);
        float[] response = [.. window.Select((weight, i) => (float)(weight * Trig.Sinc(2 * cutoff * (i - Half))))];
        return Convolution.Apply(samples, response);
    }
}
