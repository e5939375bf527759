using System.Numerics.Tensors;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Augmentation;

/// <summary>Audio to train on, and the samples of it that hold the speech.</summary>
internal sealed record Take(short[] Samples, Range Speech);

/// <summary>Data augmentation: each take of a clip has another speed, room, noise and level.</summary>
/// <param name="behind">Talk and music for some takes to lie over; null for none, and no alarms either.</param>
internal sealed class Augmenter(
    Clip[] clips, Sound[] noises, Sound[] rooms, Random babbleRandom, Backgrounds? behind = null)
{
    private const double LargestSpeedChange = 1.2;

    /// <summary>More hears hasty and drawled commands, and blurs those that are said as they were recorded.</summary>
    private const double LargestTempoChange = 1.5;

    private const double StressDecibels = 5;
    private const double GatedShare = 0.15;
    private const int ResonanceCount = 2;

    /// <summary>Takes that lose their start or their end, as when a button is pressed late or let go early.</summary>
    private const double CutShare = 0.06;

    private const double RoomShare = 0.2;
    private const double ColourShare = 0.6;
    private const double ColourDecibels = 10;
    private const double NarrowShare = 0.04;

    /// <summary>More noisy takes, or noisier ones, trade accuracy in quiet for accuracy in noise.</summary>
    private const double NoisyShare = 0.78;

    private const double LowestSnr = -5;
    private const double LowestUsualSnr = 4;
    private const double HighestSnr = 26;

    /// <summary>Takes over talk, music or an alarm. More trade accuracy without them for accuracy with them.</summary>
    private const double BackgroundShare = 0.18;

    /// <summary>A second voice that is louder than this under the first cannot be told from it.</summary>
    private const double LowestBackgroundSnr = 6;

    /// <summary>Peaks run from where 16 bits barely hold the speech to where it clips.</summary>
    private const double LowestPeakDecibels = -55;

    private const double HighestPeakDecibels = 4;

    /// <summary>Takes from an input whose gain is far too high.</summary>
    private const double OverdrivenShare = 0.06;

    private const double LargestOverdriveDecibels = 20;

    private readonly NoiseSource _noise = new(noises.Length == 0
        ? []
        :
        [
            .. noises.Select(noise => Waveform.FromPcm(noise.Samples)),
            .. Babble.Make(clips, babbleRandom),
            .. behind?.Crowds(babbleRandom) ?? [],
        ]);

    private readonly float[][] _rooms = [.. rooms.Select(room => Channel.TrimResponse(Waveform.FromPcm(room.Samples)))];

    public bool HasNoise => !_noise.IsEmpty;

    /// <summary>The tempo varies too, at the same pitch. Many takes show that by themselves.</summary>
    public bool VariesTempo { get; init; }

    public Take Vary(short[] clip, SnrMeter meter, Random random)
    {
        float[] speech = Speak(clip, random);
        (int start, int end) = Waveform.LoudPart(speech);
        if (random.Chance(CutShare))
        {
            (speech, start, end) = Cut(speech, start, end, random);
        }

        return Stage(speech, start, end, meter, random);
    }

    /// <summary>
    /// A take whose speech is the whole clip, evenly stretched, so that times in the clip carry over.
    /// </summary>
    public Take VaryWhole(short[] clip, SnrMeter meter, Random random)
    {
        float[] speech = Speak(clip, random);
        return Stage(speech, 0, speech.Length, meter, random);
    }

    /// <summary>Puts speech in a room and a noise that a device may well meet. The voices stay as they are.</summary>
    public short[] Surround(float[] speech, SnrMeter meter, Random random)
    {
        float[] mix = Carry(speech, random);
        AddNoise(mix, mix, LowestUsualSnr, meter, random);
        return Record(mix, random);
    }

    /// <summary>The same of one take, with time before it for the noise tracker to settle.</summary>
    public Take Surround(Take take, SnrMeter meter, Random random)
    {
        const int Lead = Waveform.Rate / 2, Tail = Waveform.Rate / 5;
        float[] speech = Pace(Waveform.FromPcm(take.Samples), random);
        int Moved(Index sample) => Lead + (int)((long)sample.Value * speech.Length / take.Samples.Length);
        return new Take(
            Surround([.. new float[Lead], .. speech, .. new float[Tail]], meter, random),
            Moved(take.Speech.Start)..Moved(take.Speech.End));
    }

    public Take NoiseAlone(SnrMeter meter, Random random) =>
        new(Record(_noise.Draw(Waveform.Rate + Margin(random), meter, random), random), 0..0);

    /// <summary>The clip as another speaker might have said it, into another microphone.</summary>
    private float[] Speak(short[] clip, Random random)
    {
        double speed = random.BetweenOctaves(1 / LargestSpeedChange, LargestSpeedChange);
        float[] speech = Pace(Waveform.ChangeSpeed(Waveform.FromPcm(clip), speed), random);
        Dynamics.Stress(speech, StressDecibels, random);
        if (random.Chance(GatedShare))
        {
            Dynamics.Gate(speech, depthDecibels: random.Between(10, 35), slope: random.Between(0.3, 1.5));
        }

        for (int i = 0; i < ResonanceCount; i++)
        {
            Channel.Resonate(speech, random);
        }

        return speech;
    }

    private float[] Pace(float[] speech, Random random) =>
        VariesTempo ? Tempo.Change(speech, random.BetweenOctaves(1 / LargestTempoChange, LargestTempoChange)) : speech;

    /// <summary>Drops a part of the last word, or less of the first, whose start says more about it.</summary>
    private static (float[] Speech, int Start, int End) Cut(float[] speech, int start, int end, Random random)
    {
        const int ShortestWord = Waveform.Rate / 4;
        const int LongestWord = Waveform.Rate * 2 / 3;
        if (end - start <= ShortestWord)
        {
            return (speech, start, end);
        }

        int lost = (int)(Math.Min(end - start, LongestWord) * random.Between(0, 0.35));
        return random.Chance(0.7)
            ? (speech[..(end - lost)], start, end - lost)
            : (speech[(start + lost / 2)..], 0, end - start - lost / 2);
    }

    /// <summary>Half of the margins are empty, as in a recording that is cut close to its words.</summary>
    private static int Margin(Random random) => random.Chance(0.5) ? 0 : (int)(random.Between(0, 0.8) * Waveform.Rate);

    private static short[] Record(float[] mix, Random random)
    {
        if (random.Chance(NarrowShare))
        {
            mix = Channel.Narrow(mix, random);
        }

        float peak = Waveform.Amplitude(random.Chance(OverdrivenShare)
            ? random.Between(HighestPeakDecibels, LargestOverdriveDecibels)
            : random.Between(LowestPeakDecibels, HighestPeakDecibels));
        return Waveform.ToPcm(mix, peak / Math.Max(Waveform.Peak(mix), 1e-9f));
    }

    private Take Stage(float[] speech, int start, int end, SnrMeter meter, Random random)
    {
        speech = Carry(speech, random);
        int lead = Margin(random);
        float[] mix = Waveform.PadWithRoomTone(speech, lead, Margin(random));
        AddNoise(mix, speech, LowestSnr, meter, random);
        if (behind is not null && random.Chance(BackgroundShare))
        {
            float[] sound = behind.Any(mix.Length, random);
            double snr = random.Between(LowestBackgroundSnr, HighestSnr);
            TensorPrimitives.MultiplyAdd(sound, meter.NoiseGain(speech, sound, snr), mix, mix);
        }

        return new Take(Record(mix, random), (lead + start)..(lead + end));
    }

    /// <summary>From the mouth to the microphone.</summary>
    private float[] Carry(float[] speech, Random random)
    {
        if (_rooms.Length > 0 && random.Chance(RoomShare))
        {
            speech = Channel.Reverberate(speech, random.Pick(_rooms), random);
        }

        if (random.Chance(ColourShare))
        {
            Channel.Colour(speech, ColourDecibels, random);
        }

        return speech;
    }

    private void AddNoise(float[] mix, float[] speech, double lowestSnr, SnrMeter meter, Random random)
    {
        if (HasNoise && random.Chance(NoisyShare))
        {
            float[] noise = _noise.Draw(mix.Length, meter, random);
            TensorPrimitives.MultiplyAdd(
                noise, meter.NoiseGain(speech, noise, random.Between(lowestSnr, HighestSnr)), mix, mix);
        }
    }
}
