using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using MathNet.Numerics.Distributions;

namespace Earshot.Tools.Evaluation;

/// <summary>A noise to test in: a recording, or white noise whose level may swing.</summary>
/// <param name="Recording">Null for white noise.</param>
/// <param name="Periods">
/// Draws the seconds that a swing takes at the start of a clip and at its end. Null keeps the level still.
/// </param>
internal sealed record TestNoise(string Name, float[]? Recording, Func<Random, (double, double)>? Periods = null)
{
    /// <summary>To either side of the SNR, which gives Yao's range of 20 dB.</summary>
    private const double SwingDecibels = 10;

    private const double SlowestSeconds = 8;
    private const double FastestSeconds = 3;

    public static IReadOnlyList<TestNoise> Synthetic { get; } =
    [
        new("white", null),
        new("sweep", null, SteadyPace),
        new("chirp", null, _ => (SlowestSeconds, FastestSeconds)),
        new("rectangular", null, SteadyPace) { IsRectangular = true },
    ];

    /// <summary>The level jumps between its two ends, each half of the time, and does not glide.</summary>
    public bool IsRectangular { get; init; }

    public static TestNoise Of(Sound sound) => new(sound.Name, Waveform.FromPcm(sound.Samples));

    /// <summary>A stretch of it, before any swing.</summary>
    public float[] Draw(int length, Random random) => Recording is null
        ? [.. Normal.Samples(random, 0, 1).Take(length).Select(sample => (float)sample)]
        : NoiseSource.Cut(Recording, length, random);

    /// <summary>The level in dB follows a sine, from any phase, whose frequency moves in a straight line.</summary>
    public void Swing(Span<float> noise, Random random)
    {
        if (Periods?.Invoke(random) is not var (firstSeconds, lastSeconds))
        {
            return;
        }

        double turns = random.NextDouble();
        for (int i = 0; i < noise.Length; i++)
        {
            double swing = Math.Sin(Math.Tau * turns);
            noise[i] *= Waveform.Amplitude(SwingDecibels * (IsRectangular ? Math.Sign(swing) : swing));
            turns += double.Lerp(1 / firstSeconds, 1 / lastSeconds, (double)i / noise.Length) / Waveform.Rate;
        }
    }

    private static (double, double) SteadyPace(Random random)
    {
        double seconds = random.Between(FastestSeconds, SlowestSeconds);
        return (seconds, seconds);
    }
}
