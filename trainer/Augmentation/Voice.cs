using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Augmentation;

/// <summary>Speech with its alignment, and the perturbations that make it another speaker's.</summary>
/// <param name="Phones">From silence to silence.</param>
internal sealed record Voice(float[] Samples, PhoneSpan[] Phones)
{
    /// <summary>Those whose pitch and formants are raised to a child's, though not their tempo.</summary>
    private const double ChildShare = 0.1;

    private const double TempoShare = 0.25;
    private const double HesitationShare = 0.3;
    private const double StressShare = 0.3;
    private const double GatedShare = 0.06;

    public int FirstSample => Phones[1].Start * Frames.Hop;

    public int EndSample => Math.Min(Phones[^1].Start * Frames.Hop, Samples.Length);

    public static Voice Of(Excerpt excerpt) => new(Waveform.FromPcm(excerpt.Samples), [.. excerpt.Phones()]);

    public Voice Perturb(Random random)
    {
        bool isChild = random.Chance(ChildShare);
        double speed = isChild ? random.BetweenOctaves(1.14, 1.42) : random.BetweenOctaves(0.87, 1.14);
        double tempo = isChild || random.Chance(TempoShare) ? random.BetweenOctaves(0.75, 1.25) : speed;
        float[] samples = Waveform.ChangeSpeed(Samples, speed);
        samples = tempo == speed ? samples : Tempo.Change(samples, tempo / speed);
        if (random.Chance(StressShare))
        {
            Dynamics.Stress(samples, decibels: 5, random);
        }

        if (random.Chance(GatedShare))
        {
            Dynamics.Gate(samples, depthDecibels: random.Between(12, 35), slope: random.Between(0.3, 1.5));
        }

        var voice = new Voice(
            samples, Array.ConvertAll(Phones, span => span with { Start = (int)Math.Round(span.Start / tempo) }));
        return random.Chance(HesitationShare) ? voice.Hesitate(random) : voice;
    }

    /// <summary>Between a lead-in and a tail of its own room tone, each of so many frames.</summary>
    public Voice Pad(int leadFrames, int tailFrames) => new(
        Waveform.PadWithRoomTone(Samples, leadFrames * Frames.Hop, tailFrames * Frames.Hop),
        [Phones[0], .. Phones.Skip(1).Select(span => span with { Start = span.Start + leadFrames })]);

    /// <summary>With a pause at the quietest 0.1 s of the middle of its speech.</summary>
    public Voice Stall(Random random)
    {
        const int Window = 10;
        float[] energies = Waveform.BlockEnergies(Samples, Frames.Hop);
        (int quarter, int frames) = ((EndSample - FirstSample) / Frames.Hop / 4, random.Next(30, 130));
        int cut = Window / 2 + Enumerable.Range(Phones[1].Start + quarter, 2 * quarter + 1)
            .MinBy(first => energies.Skip(first).Take(Window).Sum(energy => Math.Log(energy + float.Epsilon)));
        int at = Math.Min(cut * Frames.Hop, Samples.Length);
        return new(
            [.. Samples.AsSpan(..at), .. new float[frames * Frames.Hop], .. Samples.AsSpan(at..)],
            Array.ConvertAll(Phones, span => span.Start > cut ? span with { Start = span.Start + frames } : span));
    }

    /// <summary>Lengthens a pause between words, if there is one. What follows may be louder or softer.</summary>
    private Voice Hesitate(Random random)
    {
        if (Enumerable.Range(1, Phones.Length - 2).Where(i => Phones[i].IsSilence).ToArray() is not [_, ..] pauses)
        {
            return this;
        }

        (int pause, int frames) = (random.Pick(pauses), (int)random.BetweenOctaves(10, 130));
        int cut = (Phones[pause].Start + Phones[pause + 1].Start) * Frames.Hop / 2;
        float[] head = Waveform.PadWithRoomTone(Samples, frames * Frames.Hop, 0);
        float[] samples = [.. Samples.AsSpan(..cut), .. head.AsSpan(0, frames * Frames.Hop), .. Samples.AsSpan(cut..)];
        float gain = Waveform.Amplitude(random.Between(-8, 6));
        Waveform.Ramp(samples.AsSpan(cut), frames * Frames.Hop, 1, gain);
        Waveform.Ramp(samples.AsSpan(cut + frames * Frames.Hop), samples.Length, gain, gain);
        return new(
            samples, [.. Phones.Select((span, i) => i > pause ? span with { Start = span.Start + frames } : span)]);
    }
}
