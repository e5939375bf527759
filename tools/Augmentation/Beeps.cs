namespace Earshot.Tools.Augmentation;

/// <summary>Synthetic signals of cars and devices: alarms, chimes and bangs.</summary>
internal static class Beeps
{
    /// <summary>Beeps that go on throughout, on one note or two.</summary>
    public static float[] Alarm(int length, Random random)
    {
        double period = random.BetweenOctaves(0.12, 1.5) * Waveform.Rate, duty = random.Between(0.15, 1);
        double hertz = random.BetweenOctaves(350, 4500), interval = random.Chance(0.7) ? 1 : random.Between(0.7, 1.4);
        float drive = random.Chance(0.6) ? 1 : (float)random.BetweenOctaves(1, 8);
        double edge = random.BetweenOctaves(0.002, 0.04) * Waveform.Rate;
        float[] sound = new float[length];
        for ((double start, int beep) = (-random.NextDouble() * period, 0); start < length; start += period, beep++)
        {
            double step = Math.Tau * hertz * (beep % 2 == 0 ? 1 : interval) / Waveform.Rate;
            for (int i = Math.Max((int)start, 0); i < Math.Min(start + duty * period, length); i++)
            {
                double envelope = Math.Clamp(Math.Min(i - start, start + duty * period - i) / edge, 0, 1);
                sound[i] = (float)envelope * Math.Clamp(drive * (float)Math.Sin(step * i), -1, 1);
            }
        }

        return sound;
    }

    /// <summary>A burst of noise, as of a door.</summary>
    public static float[] Bang(Random random)
    {
        float[] sound = new float[(int)(random.Between(0.04, 0.3) * Waveform.Rate)];
        double decay = random.Between(0, 6) / sound.Length;
        for (int i = 0; i < sound.Length; i++)
        {
            sound[i] = (float)(random.Between(-1, 1) * Math.Exp(-decay * i));
        }

        Channel.Colour(sound, decibels: 15, random);
        return sound;
    }

    /// <summary>Up to three struck notes, each with a few partials that die away.</summary>
    public static float[] Chime(Random random)
    {
        int spacing = (int)(random.Between(0.08, 0.3) * Waveform.Rate), notes = random.Next(1, 4);
        double decay = random.BetweenOctaves(0.03, 0.25) * Waveform.Rate, hertz = random.BetweenOctaves(300, 2500);
        double[] partials = [1, .. Enumerable.Range(2, random.Next(3)).Select(n => n * random.Between(0.95, 1.4))];
        float[] sound = new float[(notes - 1) * spacing + (int)(4 * decay)];
        for (int note = 0; note < notes; note++, hertz *= random.BetweenOctaves(0.66, 1.5))
        {
            foreach (double partial in partials.Where(partial => partial * hertz < Waveform.Rate / 2))
            {
                (double step, double amplitude) = (Math.Tau * hertz * partial / Waveform.Rate, 1 / partial);
                double fall = Math.Exp(-Math.Sqrt(partial) / decay);
                for (int i = note * spacing; i < sound.Length; i++, amplitude *= fall)
                {
                    sound[i] += (float)(amplitude * Math.Sin(step * (i - note * spacing)));
                }
            }
        }

        return sound;
    }
}
