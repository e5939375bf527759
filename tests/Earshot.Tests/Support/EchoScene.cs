using Earshot.Enhancement;
using Earshot.Tools.Augmentation;

namespace Earshot.Tests.Support;

/// <summary>
/// The way from a reference to its echo: a loudspeaker, a clock, a delay, a room and a volume control.
/// </summary>
internal sealed record EchoScene
{
    public float[] Room { get; init; } = RoomOf(seed: 1);

    public double DelayMs { get; init; } = 40;

    /// <summary>How much faster than the microphone's the loudspeaker's clock is.</summary>
    public double Ppm { get; init; }

    /// <summary>Takes and gives a sample in units of the least significant bit.</summary>
    public Func<float, float> Loudspeaker { get; init; } = sample => sample;

    /// <summary>The gain at each second.</summary>
    public Func<double, double> Volume { get; init; } = _ => 1;

    /// <summary>A direct sound, and reflections that lose 9 dB in 16 ms. Its energy is 1.</summary>
    public static float[] RoomOf(int seed)
    {
        var random = new Random(seed);
        double[] taps =
            [.. Enumerable.Range(0, 1000).Select(i => i < 20 ? 0 : random.Gaussian() * Math.Exp(-i / 250.0))];
        taps[12] = 8;
        double norm = Math.Sqrt(taps.Sum(tap => tap * tap));
        return Array.ConvertAll(taps, tap => (float)(tap / norm));
    }

    /// <summary>Beats of noise that is strongest in the bass, and has nothing near the Nyquist frequency.</summary>
    public static short[] Music(double seconds, int seed = 1)
    {
        var random = new Random(seed);
        (double bass, double last) = (0, 0);
        return Signals.Make((int)(seconds * Signals.Rate), i =>
        {
            (double before, bass) = (bass, 0.8 * bass + random.Gaussian());
            (double sample, last) = (bass + 2 * before + last, before);
            return 600 * sample * (1 - 0.7 * (i % 5000) / 5000);
        });
    }

    /// <summary>What the canceller leaves of a microphone, and what it makes of the reference.</summary>
    public static (short[] Output, ReferenceFault Fault) Cancel(short[] microphone, params short[][] reference)
    {
        List<short> output = [];
        EchoCanceller canceller = Inputs.Gaussians.FrontEnd.CreateEchoCanceller(reference.Length, output.AddRange);
        canceller.Accept(microphone, Interleave(reference));
        canceller.Flush();
        return ([.. output], canceller.Fault);
    }

    public static short[] Interleave(params short[][] channels) =>
        Signals.Make(channels.Length * channels[0].Length, i => channels[i % channels.Length][i / channels.Length]);

    /// <summary>
    /// The echo return loss enhancement (ERLE) between two times, given what the room has without echo.
    /// </summary>
    public static double RemovedDb(short[] microphone, short[] output, short[] nearEnd, double from, double to)
    {
        double Energy(short[] samples) =>
            Enumerable.Range((int)(from * Signals.Rate), (int)((to - from) * Signals.Rate))
            .Sum(i => Math.Pow(samples[i] - nearEnd[i], 2));

        return 10 * Math.Log10(Energy(microphone) / Energy(output));
    }

    public static List<Recognition> Recognize(
        Model model, RecognizerOptions options, short[] microphone, short[] reference)
    {
        var stream = new RecognitionStream(model, options);
        stream.AcceptWithReference(microphone, reference);
        stream.Finish();
        return stream.PollAll();
    }

    /// <summary>It is as long as what is played.</summary>
    public float[] EchoOf(short[] played)
    {
        float[] sound = Convolution.Apply(Array.ConvertAll(played, sample => Loudspeaker(sample)), Room);
        double delay = DelayMs * Signals.Rate / 1000;
        float[] echo = new float[played.Length];
        for (int i = 0; i < echo.Length; i++)
        {
            echo[i] = (float)(Volume((double)i / Signals.Rate) * Interpolate(sound, i * (1 + Ppm / 1e6) - delay));
        }

        return echo;
    }

    /// <summary>The microphone, which hears the near end too.</summary>
    public short[] Record(short[] played, short[] nearEnd)
    {
        float[] echo = EchoOf(played);
        return Signals.Make(echo.Length, i => echo[i] + nearEnd[i]);
    }

    private static double Interpolate(float[] samples, double at)
    {
        const int Reach = 24;
        int whole = (int)Math.Floor(at);
        if (whole < Reach || whole + Reach >= samples.Length)
        {
            return 0;
        }

        if (whole == at)
        {
            return samples[whole];
        }

        double sum = 0;
        for (int tap = 1 - Reach; tap <= Reach; tap++)
        {
            double offset = at - whole - tap, arch = 1 - offset * offset / (Reach * Reach);
            sum += samples[whole + tap] * (1 - 2 * (tap & 1)) * arch * arch * arch / offset;
        }

        return sum * Math.Sin(Math.PI * (at - whole)) / Math.PI;
    }
}
