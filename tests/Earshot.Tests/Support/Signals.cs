using Earshot.Features;

namespace Earshot.Tests.Support;

/// <summary>Seeded test audio at 16 kHz, in units of the least significant bit.</summary>
internal static class Signals
{
    public const int Rate = Frames.SampleRate;

    public static TheoryData<string> ExtremeNames => [.. Extremes.Keys];

    /// <summary>Two seconds each of what is likeliest to overflow something.</summary>
    public static Dictionary<string, short[]> Extremes { get; } = new()
    {
        ["silence"] = new short[2 * Rate],
        ["lowest DC"] = Make(2 * Rate, _ => short.MinValue),
        ["square at Nyquist"] = Square(2),
        ["square at 4 kHz"] = Square(4),
        ["square at 1 kHz"] = Square(16),
        ["square at 400 Hz"] = Square(40),
        ["square at 50 Hz"] = Square(320),
        ["clipped noise"] = Noise(2 * Rate, 1e6, seed: 1),
        ["one bit"] = Make(2 * Rate, i => i % 1000 == 0 ? 1 : 0),
        ["clicks"] = Make(2 * Rate, i => i % 1000 == 0 ? short.MinValue : 0),
        ["bursts in silence"] = Make(2 * Rate, i =>
            i / 4000 % 2 == 0 ? 0 : i % 3 == 0 ? short.MinValue : short.MaxValue),
    };

    public static short[] Make(int length, Func<int, double> valueAt) =>
        [.. Enumerable.Range(0, length).Select(i => short.CreateSaturating(Math.Round(valueAt(i))))];

    public static short[] Noise(int length, double deviation, int seed)
    {
        var random = new Random(seed);
        return Make(length, _ => deviation * random.Gaussian());
    }

    public static short[] Scaled(this short[] samples, double gain) => Make(samples.Length, i => gain * samples[i]);

    public static short[] AtFullScale(this short[] samples) =>
        samples.Scaled((double)short.MaxValue / Math.Max(samples.Max(sample => Math.Abs((int)sample)), 1));

    public static double Gaussian(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static short[] Shorts(this Random random, int count, int lowest, int highest) =>
        Make(count, _ => random.Next(8) switch { 0 => lowest, 1 => highest, _ => random.Next(lowest, highest + 1) });

    /// <summary>Frames as the framer gives them, each with the sample before it.</summary>
    public static IEnumerable<short[]> FramesOf(short[] samples)
    {
        short[] led = [samples[0], .. samples];
        for (int start = 0; start + Framer.SpanLength <= led.Length; start += Frames.Hop)
        {
            yield return led[start..(start + Framer.SpanLength)];
        }
    }

    private static short[] Square(int period) =>
        Make(2 * Rate, i => i % period < period / 2 ? short.MaxValue : short.MinValue);
}
