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
}

/// <summary>Twenty seconds of a device's day: turns of speech in one place, and what is said when.</summary>
/// <param name="Turns">The words of each. Those of a second voice, or of a prompt, are not known.</param>
internal sealed record Episode(EpisodeKind Kind, short[] Samples, SpokenWord[][] Turns)
{
    private const int Frames20Seconds = 20 * Frames.PerSecond;
    private const int LongestSentenceFrames = 12 * Frames.PerSecond;

    private const double NoisyShare = 0.62, MusicShare = 0.2, SecondVoiceShare = 0.33, AlarmShare = 0.07;

    /// <summary>Of commands: those right after the device's prompt, and after its chime.</summary>
    private const double PromptShare = 0.05, ChimeShare = 0.06;

    /// <summary>Longer commands that stall at their quietest place, which may be inside a word.</summary>
    private const double StallShare = 0.2;

    /// <summary>
    /// Those whose voices and rooms are as they were recorded. The perturbations are harsher than life.
    /// </summary>
    private const double PlainShare = 0.4;

    private static readonly (double Share, EpisodeKind Kind)[] Kinds =
        [(0.44, EpisodeKind.Phrases), (0.24, EpisodeKind.Words), (0.2, EpisodeKind.Talk), (0.12, EpisodeKind.Chatter)];

    /// <summary>In dB, against the loudest sound that goes on behind the speech.</summary>
    public double Snr { get; private init; }

    public bool HasCommands => Kind is EpisodeKind.Phrases or EpisodeKind.Words;

    public static Episode Make(ExcerptSampler sampler, Surroundings surroundings, SnrMeter meter, Random random)
    {
        (EpisodeKind kind, bool isPlain) = (random.PickByShare(Kinds), random.Chance(PlainShare));
        (List<float> track, List<SpokenWord[]> turns, string speaker) = ([], [], "");
        for (double gap = random.Between(0.3, 2); track.Count < Frames20Seconds * Frames.Hop; gap = Gap(kind, random))
        {
            Excerpt excerpt = Draw(kind, sampler, random);
            Voice voice = isPlain ? Voice.Of(excerpt) : Voice.Of(excerpt).Perturb(random);
            voice = kind == EpisodeKind.Phrases && excerpt.WordCount > 3 && random.Chance(StallShare)
                ? voice.Stall(random)
                : voice;
            float[] sound = isPlain ? voice.Samples : Scene.Carry(voice.Samples, surroundings, meter, random);
            float gain = meter.UnitGain(sound) * Waveform.Amplitude(random.Between(-3, 3));
            int start = Math.Max(track.Count + (int)(gap * Waveform.Rate) - voice.FirstSample, 0) / Frames.Hop;
            Place(track, start * Frames.Hop, sound, gain);
            turns.Add([.. Locate(excerpt, voice, start)]);
            speaker = excerpt.Source.Clip.Row.Speaker;
            if (kind == EpisodeKind.Chatter)
            {
                int end = Math.Min(turns[^1][^1].EndFrame * Frames.Hop + 3 * Frames.Hop, track.Count);
                track.RemoveRange(end, track.Count - end);
            }
        }

        var episode = new Episode(kind, [], [.. turns]);
        float[] mix = [.. track, .. new float[Waveform.Rate]];
        foreach (SpokenWord[] turn in episode.HasCommands ? episode.Turns : [])
        {
            Precede(mix, turn[0].FirstFrame * Frames.Hop, surroundings, meter, random);
        }

        double snr = AddBackground(mix, episode.HasCommands, speaker, surroundings, meter, random);
        return episode with { Samples = Recorder.Record(mix, random), Snr = snr };
    }

    private static double Gap(EpisodeKind kind, Random random) => kind switch
    {
        EpisodeKind.Talk => random.BetweenOctaves(0.05, 2.5),
        EpisodeKind.Chatter => random.Chance(0.7) ? random.Between(0, 0.06) : random.BetweenOctaves(0.06, 1),
        _ => random.BetweenOctaves(0.6, 4),
    };

    private static Excerpt Draw(EpisodeKind kind, ExcerptSampler sampler, Random random)
    {
        bool wantsWord = kind == EpisodeKind.Words || (kind == EpisodeKind.Chatter && random.Chance(0.3));
        bool wantsFew = kind == EpisodeKind.Phrases && random.Chance(0.3);
        Excerpt excerpt = sampler.Draw(random);
        for (int attempt = 0; attempt < 100 && !Suits(excerpt); attempt++)
        {
            excerpt = sampler.Draw(random);
        }

        var sentence = new Excerpt(excerpt.Source, 0, excerpt.Source.Words.Length);
        return kind == EpisodeKind.Talk && sentence.EndFrame - sentence.FirstFrame <= LongestSentenceFrames
            ? sentence
            : excerpt;

        // Commands that were cut short would teach that the "un" of "unlock" need not be heard.
        bool Suits(Excerpt own) => own.Source.Words.Length == 1 == wantsWord
            && (kind != EpisodeKind.Phrases || own.LiesBetweenPauses)
            && (!wantsFew || (own.WordCount <= 3 && own.Phones().Count > 6));
    }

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
            float[] prompt = surroundings.Talk((int)(random.Between(0.5, 1.4) * Waveform.Rate), speaker: "\t", random);
            int at = start - prompt.Length - (int)(random.Between(0.15, 0.5) * Waveform.Rate);
            Surroundings.AddActive(mix, at, prompt, random.Between(-8, 4), meter);
        }
        else if (random.Chance(ChimeShare))
        {
            float[] chime = Beeps.Chime(random);
            int at = start - chime.Length - random.Next(Waveform.Rate / 4);
            Surroundings.AddActive(mix, at, chime, random.Between(-15, 5), meter);
        }
        else if (random.Chance(ChimeShare))
        {
            Surroundings.AddActive(
                mix, random.Next(mix.Length), Disturbances.Make(random), random.Between(-6, 10), meter);
        }
    }

    /// <summary>Returns the lowest SNR of what it adds.</summary>
    private static double AddBackground(
        float[] mix, bool hasCommands, string speaker, Surroundings surroundings, SnrMeter meter, Random random)
    {
        List<double> snrs = [];
        double Draw(double lowest, double highest)
        {
            snrs.Add(random.Between(lowest, highest));
            return snrs[^1];
        }

        if (random.Chance(hasCommands ? SecondVoiceShare : SecondVoiceShare / 2))
        {
            Surroundings.AddActive(mix, 0, surroundings.Talk(mix.Length, speaker, random), Draw(8, 13), meter);
        }

        if (surroundings.HasMusic && random.Chance(MusicShare))
        {
            Surroundings.Add(mix, surroundings.Music(mix.Length, random), Draw(5, 16), meter);
        }

        if (random.Chance(AlarmShare))
        {
            Surroundings.Add(mix, Beeps.Alarm(mix.Length, random), Draw(3, 22), meter);
        }

        double noiseSnr = random.Chance(snrs is [] ? NoisyShare : 0.9) ? Draw(5, 24) : Draw(24, 50);
        Surroundings.Add(mix, surroundings.Noise(mix.Length, meter, random), noiseSnr, meter);
        return snrs.Min();
    }
}
