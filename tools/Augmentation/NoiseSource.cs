using System.Numerics.Tensors;

namespace Earshot.Tools.Augmentation;

/// <summary>
/// A source of endlessly varied noise from a few recordings, so that a model learns noise and not those files.
/// </summary>
internal sealed class NoiseSource(float[][] recordings)
{
    private const double SyntheticShare = 0.2;
    private const double LargestSpeedChange = 1.5;
    private const double PairShare = 0.35;
    private const double SwingShare = 0.25;
    private const double LargestSwingDecibels = 12;
    private const double ColourDecibels = 12;

    /// <summary>
    /// Noise inside a car hides the vowels and spares the consonants. More of it trades accuracy in hiss and babble.
    /// </summary>
    private const double MuffledShare = 0.3;

    public bool IsEmpty => recordings.Length == 0;

    /// <summary>A stretch of a recording, from a random place.</summary>
    public static float[] Cut(float[] recording, int length, Random random)
    {
        float[] noise = new float[length];
        Waveform.Loop(recording, random.Next(Math.Max(recording.Length - length, 1)), noise);
        return noise;
    }

    public float[] Draw(int length, SnrMeter meter, Random random)
    {
        float[] noise = DrawOne(length, random);
        if (random.Chance(PairShare))
        {
            float[] second = DrawOne(length, random);
            TensorPrimitives.MultiplyAdd(second, meter.NoiseGain(noise, second, random.Between(0, 10)), noise, noise);
        }

        Channel.Colour(noise, ColourDecibels, random);
        if (random.Chance(SwingShare))
        {
            Swing(noise, random);
        }

        return noise;
    }

    /// <summary>From white to a deep rumble.</summary>
    public static float[] Synthesize(int length, Random random)
    {
        float pole = random.Chance(0.5) ? 0 : (float)random.Between(0, 0.99);
        float[] noise = new float[length];
        float previous = 0;
        for (int i = 0; i < length; i++)
        {
            noise[i] = previous = pole * previous + random.NextSingle() - 0.5f;
        }

        return noise;
    }

    /// <summary>Lets the level rise and fall over some seconds, as when a car changes speed.</summary>
    private static void Swing(Span<float> noise, Random random)
    {
        const int StepLength = 32;
        double depth = random.Between(0, LargestSwingDecibels);
        double period = random.BetweenOctaves(2, 10) * Waveform.Rate;
        double phase = random.NextDouble();
        for (int start = 0; start < noise.Length; start += StepLength)
        {
            Span<float> step = noise.Slice(start, Math.Min(StepLength, noise.Length - start));
            TensorPrimitives.Multiply(
                step, Waveform.Amplitude(depth * Math.Sin(Math.Tau * (start / period + phase))), step);
        }
    }

    private float[] DrawOne(int length, Random random)
    {
        if (random.Chance(SyntheticShare))
        {
            return Synthesize(length, random);
        }

        double speed = random.BetweenOctaves(1 / LargestSpeedChange, LargestSpeedChange);
        float[] stretch = Cut(random.Pick(recordings), (int)(length * speed) + 8, random);
        float[] noise = Waveform.ChangeSpeed(stretch, speed)[..length];
        if (random.Chance(MuffledShare))
        {
            Channel.Muffle(noise, random);
        }

        return noise;
    }
}
