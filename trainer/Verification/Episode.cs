using System.Runtime.InteropServices;
using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Verification;

/// <summary>A word of an episode, from its first frame up to another.</summary>
internal sealed record SpokenWord(string Text, int FirstFrame, int EndFrame);

/// <summary>The kinds of <see cref="Episode"/>.</summary>
internal enum EpisodeKind
{
    /// <summary>Phrases that each stand alone, as commands do.</summary>
    Phrases,

    /// <summary>The same of single words.</summary>
    Words,

    /// <summary>Sentences, with the pauses of a conversation.</summary>
    Talk,

    /// <summary>Words and phrases of several voices, with hardly a pause.</summary>
    Chatter,

    /// <summary>Noise, music and clatter alone, which sound louder for want of a voice to set the level.</summary>
    NoSpeech,
}

/// <summary>Twenty seconds of a device's day: turns of speech in one place, and what is said when.</summary>
/// <param name="Turns">The words of each. Those of a second voice, a prompt or an added filler are not known.</param>
internal sealed record Episode(EpisodeKind Kind, short[] Samples, SpokenWord[][] Turns)
{
    private const int Frames20Seconds = 20 * Frames.PerSecond;

    private const double NoisyShare = 0.62, MusicShare = 0.2, SecondVoiceShare = 0.33, AlarmShare = 0.07;

    /// <summary>Of commands: those right after the device's prompt, after its chime, and after a bang.</summary>
    private const double PromptShare = 0.07, ChimeShare = 0.06, BangShare = 0.02;

    /// <summary>Those with a filler before them, and those with one after.</summary>
    private const double FillerShare = 0.09;

    /// <summary>Of those with no speech: their noise has steps, after which it stands out as a voice would.</summary>
    private const double SteppedShare = 0.6;

    /// <summary>Longer commands that stall at their quietest place, which may be inside a word.</summary>
    private const double StallShare = 0.2;

    /// <summary>
    /// Those whose voices and rooms are as they were recorded. The perturbations are harsher than life.
    /// </summary>
    private const double PlainShare = 0.4;

    private static readonly (double Share, EpisodeKind Kind)[] Kinds =
    [
        (0.4, EpisodeKind.Phrases), (0.23, EpisodeKind.Words), (0.19, EpisodeKind.Talk), (0.11, EpisodeKind.Chatter),
        (0.07, EpisodeKind.NoSpeech),
    ];

    /// <summary>In dB, against the loudest sound that goes on behind the speech.</summary>
    public double Snr { get; private init; }

    /// <summary>It is one of <see cref="CutTightly"/>.</summary>
    public bool IsTightlyCut { get; private init; }

    public bool HasCommands => Kind is EpisodeKind.Phrases or EpisodeKind.Words;

    public static Episode Make(
        TurnSource source, FillerSounds fillers, Surroundings surroundings, SnrMeter meter, Random random)
    {
        (EpisodeKind kind, bool isPlain) = (random.PickByShare(Kinds), random.Chance(PlainShare));
        (List<float> track, List<SpokenWord[]> turns, string speaker) = ([], [], "");
        track.AddRange(new float[kind == EpisodeKind.NoSpeech ? Frames20Seconds * Frames.Hop : 0]);
        for (double gap = random.Between(0.3, 2); track.Count < Frames20Seconds * Frames.Hop;)
        {
            Excerpt excerpt = source.Draw(kind, random);
            Voice voice = isPlain ? Voice.Of(excerpt) : Voice.Of(excerpt).Perturb(random);
            voice = kind == EpisodeKind.Phrases && excerpt.WordCount > 3 && random.Chance(StallShare)
                ? voice.Stall(random)
                : voice;
            float[] sound = isPlain ? voice.Samples : Scene.Carry(voice.Samples, surroundings, meter, random);
            source.Trim(sound, kind, random);
            double level = random.Between(-3, 3);
            gap = AddFiller(track.Count + (int)(gap * Waveform.Rate), level) ? FillerGap() : gap;
            int start = Math.Max(track.Count + (int)(gap * Waveform.Rate) - voice.FirstSample, 0) / Frames.Hop;
            Place(track, start * Frames.Hop, sound, meter.UnitGain(sound) * Waveform.Amplitude(level));
            turns.Add([.. Locate(excerpt, voice, start)]);
            int end = turns[^1][^1].EndFrame * Frames.Hop;
            AddFiller(end + (int)(FillerGap() * Waveform.Rate), level);
            if (kind == EpisodeKind.Chatter)
            {
                CollectionsMarshal.SetCount(track, Math.Min(end + 3 * Frames.Hop, track.Count));
            }

            (speaker, gap) = (excerpt.Source.Clip.Row.Speaker, source.Gap(kind, random));
        }

        var episode = new Episode(kind, [], [.. turns]);
        float[] mix = [.. track, .. new float[Waveform.Rate]];
        foreach (SpokenWord[] turn in episode.HasCommands ? episode.Turns : [])
        {
            Precede(mix, turn[0].FirstFrame * Frames.Hop, surroundings, meter, random);
        }

        double snr = episode.AddBackground(mix, speaker, surroundings, meter, random);
        return episode with { Samples = Recorder.Record(mix, random), Snr = snr };

        double FillerGap() => random.Between(0, 0.25);

        bool AddFiller(int at, double level)
        {
            bool isWanted = kind is EpisodeKind.Phrases or EpisodeKind.Words && random.Chance(FillerShare);
            if (!isWanted || fillers.Draw(random) is not float[] filler)
            {
                return false;
            }

            Place(track, at, filler, meter.UnitGain(filler) * Waveform.Amplitude(level + random.Between(-6, 2)));
            return true;
        }
    }

    /// <summary>Each turn as a recording of its own, with nothing before or after its loud part.</summary>
    public IEnumerable<Episode> CutTightly() => Turns.Select(turn =>
    {
        int first = turn[0].FirstFrame * Frames.Hop, last = Math.Min(turn[^1].EndFrame * Frames.Hop, Samples.Length);
        (int start, int end) = Waveform.LoudPart(Waveform.FromPcm(Samples.AsSpan(first..last)));
        int shift = (first + start) / Frames.Hop;
        SpokenWord Move(SpokenWord word) => new(word.Text, word.FirstFrame - shift, word.EndFrame - shift);
        short[] samples = Samples[(first + start)..(first + end)];
        return this with { Samples = samples, Turns = [Array.ConvertAll(turn, Move)], IsTightlyCut = true };
    });

    /// <summary>Adds a sound that fades in and out, so that its own noise does not click.</summary>
    private static void Place(List<float> track, int at, float[] sound, float gain)
    {
        int fade = Math.Min(Frames.Hop, sound.Length);
        track.AddRange(new float[Math.Max(at + sound.Length - track.Count, 0)]);
        for (int i = 0; i < sound.Length; i++)
        {
            track[at + i] += gain * sound[i] * Math.Min(Math.Min(i, sound.Length - i), fade) / fade;
        }
    }

    /// <summary>A perturbed voice has the same phones as its excerpt, at other times.</summary>
    private static IEnumerable<SpokenWord> Locate(Excerpt excerpt, Voice voice, int start)
    {
        List<PhoneSpan> phones = excerpt.Phones();
        int FrameOf(Index frame)
        {
            int index = phones.FindIndex(1, phone => phone.Start >= frame.Value - excerpt.FirstFrame);
            return start + voice.Phones[index < 0 ? ^1 : index].Start;
        }

        return
            from word in Enumerable.Range(excerpt.FirstWord, excerpt.WordCount)
            let frames = excerpt.Source.Words[word]
            select new SpokenWord(excerpt.Source.Clip.Row.Words[word], FrameOf(frames.Start), FrameOf(frames.End));
    }

    private static void Precede(float[] mix, int start, Surroundings surroundings, SnrMeter meter, Random random)
    {
        if (random.Chance(PromptShare))
        {
            float[] prompt =
                surroundings.Behind.Talk((int)(random.Between(0.5, 1.4) * Waveform.Rate), speaker: null, random);
            int at = start - prompt.Length - (int)(random.Between(0.15, 0.5) * Waveform.Rate);
            Mixing.AddActive(mix, at, prompt, random.Between(-8, 4), meter);
        }
        else if (random.Chance(ChimeShare))
        {
            float[] chime = Beeps.Chime(random);
            int at = start - chime.Length - random.Next(Waveform.Rate / 4);
            Mixing.AddActive(mix, at, chime, random.Between(-15, 5), meter);
        }
        else if (random.Chance(BangShare))
        {
            int at = start - (int)(random.Between(0.4, 1) * Waveform.Rate);
            Mixing.AddActive(mix, at, Beeps.Bang(random), random.Between(-32, -5), meter);
        }
        else if (random.Chance(ChimeShare))
        {
            Mixing.AddActive(
                mix, random.Next(mix.Length), Disturbances.Make(random), random.Between(-6, 10), meter);
        }
    }

    /// <summary>Returns the lowest SNR of what it adds.</summary>
    private double AddBackground(float[] mix, string speaker, Surroundings surroundings, SnrMeter meter, Random random)
    {
        List<double> snrs = [];
        double Draw(double lowest, double highest)
        {
            snrs.Add(random.Between(lowest, highest));
            return snrs[^1];
        }

        if (Turns is not [] && random.Chance(HasCommands ? SecondVoiceShare : SecondVoiceShare / 2))
        {
            Mixing.AddActive(mix, 0, surroundings.Behind.Talk(mix.Length, speaker, random), Draw(8, 13), meter);
        }

        if (surroundings.Behind.HasMusic && random.Chance(Turns is [] ? 2 * MusicShare : MusicShare))
        {
            Mixing.Add(mix, surroundings.Behind.Music(mix.Length, random), Draw(5, 16), meter);
        }

        if (random.Chance(AlarmShare))
        {
            Mixing.Add(mix, Beeps.Alarm(mix.Length, random), Draw(3, 22), meter);
        }

        double noiseSnr = random.Chance(snrs is [] ? NoisyShare : 0.9) ? Draw(5, 24) : Draw(24, 50);
        float[] noise = surroundings.Noise(mix.Length, meter, random);
        if (Turns is [] && random.Chance(SteppedShare))
        {
            SwitchLevel(noise, random);
        }

        Mixing.Add(mix, noise, noiseSnr, meter);
        return snrs.Min();
    }

    /// <summary>Turns a sound down and up again every few seconds, as a door does that shuts out a crowd.</summary>
    private static void SwitchLevel(Span<float> sound, Random random)
    {
        for (bool isDown = true; !sound.IsEmpty; isDown = !isDown)
        {
            int length = Math.Min((int)(random.Between(1.5, 3.5) * Waveform.Rate), sound.Length);
            float gain = isDown ? Waveform.Amplitude(-random.Between(8, 20)) : 1;
            Waveform.Ramp(sound, length, gain, gain);
            sound = sound[length..];
        }
    }
}
