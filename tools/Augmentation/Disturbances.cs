using System.Numerics.Tensors;
using NAudio.Dsp;

namespace Earshot.Tools.Augmentation;

/// <summary>
/// Short sounds that wake the endpointer and are not speech: knocks, clicks, beeps, horns and breath.
/// </summary>
internal static class Disturbances
{
    /// <summary>One of them, once or a few times in a row.</summary>
    public static float[] Make(Random random)
    {
        float[] once = random.Pick<Func<Random, float[]>>([Knock, Click, Beep, Horn, Breath])(random);
        int count = random.Chance(0.6) ? 1 : random.Next(2, 5);
        int period = once.Length + Samples(random.BetweenOctaves(0.01, 0.3));
        float[] sound = new float[(count - 1) * period + once.Length];
        for (int i = 0; i < count; i++)
        {
            TensorPrimitives.Multiply(once, (float)random.Between(0.5, 1), sound.AsSpan(i * period));
        }

        return sound;
    }

    private static int Samples(double seconds) => (int)(seconds * Waveform.Rate);

    private static float[] Hiss(int length, Random random) =>
        [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.5f)];

    /// <summary>A few modes of a struck body, and some rattle, dying away.</summary>
    private static float[] Knock(Random random)
    {
        double decay = Samples(random.BetweenOctaves(0.005, 0.12));
        float[] sound = Hiss((int)(5 * decay), random);
        Channel.Muffle(sound, random);
        for (int mode = random.Next(5); mode > 0; mode--)
        {
            double step = Math.Tau * random.BetweenOctaves(60, 3000) / Waveform.Rate;
            double amplitude = random.BetweenOctaves(0.03, 1);
            for (int i = 0; i < sound.Length; i++)
            {
                sound[i] += (float)(amplitude * Math.Sin(step * i));
            }
        }

        return Shape(sound, at => Math.Exp(-5 * at));
    }

    private static float[] Click(Random random) =>
        Shape(Hiss(Samples(random.BetweenOctaves(0.0002, 0.03)), random), at => 1 - at);

    /// <summary>A chime, an alarm or a whistle: one or two tones, pure or square, steady or gliding.</summary>
    private static float[] Beep(Random random)
    {
        float[] sound = new float[Samples(random.BetweenOctaves(0.04, 0.8))];
        double drive = random.Chance(0.6) ? 1 : random.BetweenOctaves(1, 20);
        double glide = random.Chance(0.7) ? 0 : random.Between(-0.3, 0.5);
        for (int tone = random.Next(1, 3); tone > 0; tone--)
        {
            double step = Math.Tau * random.BetweenOctaves(100, 4500) / Waveform.Rate;
            for (int i = 0; i < sound.Length; i++)
            {
                sound[i] += (float)Math.Clamp(drive * Math.Sin(step * i * (1 + glide * i / sound.Length)), -1, 1);
            }
        }

        double decay = random.Chance(0.5) ? 0 : 4;
        return Shape(sound, at => Math.Exp(-decay * at));
    }

    /// <summary>
    /// A horn, a buzzer or a motor: one or two steady notes with all their harmonics, and so the nearest to a vowel.
    /// </summary>
    private static float[] Horn(Random random)
    {
        float[] sound = new float[Samples(random.BetweenOctaves(0.12, 0.9))];
        for (int note = random.Chance(0.7) ? 1 : 2; note > 0; note--)
        {
            double turnsPerSample = random.BetweenOctaves(80, 900) / Waveform.Rate;
            for (int i = 0; i < sound.Length; i++)
            {
                sound[i] += (float)(turnsPerSample * i % 1 - 0.5);
            }
        }

        for (int resonance = random.Next(3); resonance > 0; resonance--)
        {
            Channel.Resonate(sound, random);
        }

        return sound;
    }

    /// <summary>Air through a mouth, or on the microphone: noise with resonances that swells and fades.</summary>
    private static float[] Breath(Random random)
    {
        float[] sound = Hiss(Samples(random.BetweenOctaves(0.12, 1.2)), random);
        float cutoff = (float)random.BetweenOctaves(150, 7000);
        BiQuadFilter.LowPassFilter(Waveform.Rate, cutoff, 0.7f).Transform(sound, sound);
        for (int resonance = random.Next(4); resonance > 0; resonance--)
        {
            Channel.Resonate(sound, random);
        }

        double skew = random.BetweenOctaves(0.25, 1.5);
        return Shape(sound, at => Math.Sin(Math.PI * Math.Pow(at, skew)));
    }

    /// <summary>Applies an envelope, which is given over 0 to 1.</summary>
    private static float[] Shape(float[] sound, Func<double, double> envelope)
    {
        for (int i = 0; i < sound.Length; i++)
        {
            sound[i] *= (float)envelope((double)i / sound.Length);
        }

        return sound;
    }
}
