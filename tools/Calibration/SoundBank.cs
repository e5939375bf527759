using System.IO.Hashing;
using System.Text;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Calibration;

/// <summary>A stimulus: a command, a near miss or a noise, before augmentation.</summary>
/// <param name="Words">The command in it; none if it is no command.</param>
internal sealed record Stimulus(float[] Samples, string[] Words, bool IsSpeech = true);

/// <summary>
/// A source of positive and negative examples. Recordings of other words are few, so most hard negatives are made: from
/// the commands themselves, and from syllables of talk.
/// </summary>
internal sealed class SoundBank
{
    /// <summary>One speaker in this many is kept from the verifier, to see how far it can be trusted.</summary>
    private const int HeldOutOneIn = 10;

    private const int FewestSpeakers = 3 * HeldOutOneIn;

    /// <summary>A longer phrase that is crossed near one end is still that phrase.</summary>
    private const int MostCrossedWords = 4;

    /// <summary>Longer talk, such as an hour of radio, gives a stretch of this length at a time.</summary>
    private const int LongestTalk = 40 * Waveform.Rate;

    private readonly Clip[][] _commands;
    private readonly Clip[] _otherWords;
    private readonly Clip[] _talk;
    private readonly ILookup<string, Clip> _bySpeaker;

    public SoundBank(Clip[] commands, Clip[] others)
    {
        _commands = [.. commands.GroupBy(clip => clip.Row.Text).Select(group => group.ToArray())];
        _bySpeaker = commands.ToLookup(clip => clip.Row.Speaker);
        _talk = [.. others.Where(IsTalk)];

        // A word is drawn by the square root of its number of recordings: variety counts for more than repetition.
        Clip[][] words =
            [.. others.Where(clip => !IsTalk(clip)).GroupBy(clip => clip.Row.Text).Select(g => g.ToArray())];
        int most = words.Select(clips => clips.Length).DefaultIfEmpty().Max();
        _otherWords =
        [
            .. words.SelectMany(clips =>
                Enumerable.Repeat(clips, (int)Math.Round(Math.Sqrt((double)most / clips.Length))).SelectMany(c => c)),
        ];
    }

    /// <summary>Two banks with different speakers, or different clips where speakers are few or unknown.</summary>
    public static (SoundBank Training, SoundBank HeldOut) Split(Clip[] commands, Clip[] others)
    {
        (Clip[] Training, Clip[] HeldOut) own = Split(commands), other = Split(others);

        // No command may be lost to training by being held out.
        HashSet<string> trained = [.. own.Training.SelectMany(clip => clip.Row.Words)];
        Clip[] training = [.. own.Training, .. own.HeldOut.Where(clip => !trained.IsSupersetOf(clip.Row.Words))];
        return (new SoundBank(training, other.Training), new SoundBank(own.HeldOut, other.HeldOut));
    }

    public Stimulus Command(Random random) => Of(PickCommand(random));

    /// <summary>A recorded word that is no command, or a made one if there are none.</summary>
    public Stimulus OtherWord(Random random) =>
        _otherWords.Length > 0 ? new(Samples(random.Pick(_otherWords)), []) : Backwards(random);

    /// <summary>A sentence, or a babble of made words if there are none.</summary>
    public Stimulus Talk(Random random) => new(
        _talk.Length > 0
            ? Stretch(random.Pick(_talk).Samples, random)
            : [.. Enumerable.Range(0, random.Next(3, 8)).SelectMany(_ => Waveform.Trim(OtherWord(random).Samples))],
        []);

    /// <summary>A syllable or two of talk, in the room tone of a command, as if they had been said alone.</summary>
    public Stimulus Syllables(Random random)
    {
        float[] excerpt = Splicing.Excerpt(Talk(random).Samples, random);
        return new Stimulus(Splicing.InPlaceOf(Samples(PickCommand(random)), excerpt), []);
    }

    public Stimulus Backwards(Random random) => new([.. Enumerable.Reverse(Samples(PickCommand(random)))], []);

    /// <summary>Half a command and half of something else: "gown", "lop", "reft".</summary>
    public Stimulus Hybrid(Random random)
    {
        Clip clip = PickCommand(random);
        if (clip.Row.Words.Length > MostCrossedWords)
        {
            return Backwards(random);
        }

        Clip[] sameVoice = [.. _bySpeaker[clip.Row.Speaker].Where(other => other.Row.Text != clip.Row.Text)];
        float[] other = sameVoice.Length > 0 && random.Chance(0.55) ? Samples(random.Pick(sameVoice))
            : random.Chance(0.5) ? OtherWord(random).Samples
            : Syllables(random).Samples;
        (float[] head, float[] tail) = random.Chance(0.5) ? (Samples(clip), other) : (other, Samples(clip));
        return new Stimulus(Splicing.Cross(head, tail, random), []);
    }

    /// <summary>Two takes of a command, joined like a <see cref="Hybrid"/>, so that a joint proves nothing.</summary>
    public Stimulus Rejoined(Random random)
    {
        Clip clip = PickCommand(random);
        Clip twin =
            random.Pick<Clip>([.. _bySpeaker[clip.Row.Speaker].Where(other => other.Row.Text == clip.Row.Text)]);
        return clip.Row.Words.Length > 1
            ? Of(clip)
            : new Stimulus(Splicing.Cross(Samples(clip), Samples(twin), random), clip.Row.Words);
    }

    /// <summary>A command as part of a longer word: "nobody", "stopping", "ago".</summary>
    public Stimulus RunOn(Random random) =>
        new(Splicing.RunOn(Samples(PickCommand(random)), Splicing.Excerpt(Talk(random).Samples, random), random), []);

    public Stimulus Disturbance(Random random) =>
        new(Splicing.InPlaceOf(Samples(PickCommand(random)), Disturbances.Make(random)), [], IsSpeech: false);

    private static (Clip[] Training, Clip[] HeldOut) Split(Clip[] clips)
    {
        bool bySpeaker = clips.DistinctBy(clip => clip.Row.Speaker).Count() >= FewestSpeakers;
        uint Lot(int index, Clip clip) =>
            bySpeaker ? XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(clip.Row.Speaker)) : (uint)index;
        ILookup<bool, Clip> parts = clips.Index()
            .ToLookup(each => Lot(each.Index, each.Item) % HeldOutOneIn == HeldOutOneIn / 2, each => each.Item);
        return parts.Count < 2 ? (clips, clips) : ([.. parts[false]], [.. parts[true]]);
    }

    private static bool IsTalk(Clip clip) => clip.Row.Words.Length > 1 || clip.Samples.Length > LongestTalk;

    private static float[] Stretch(short[] talk, Random random) => Waveform.FromPcm(
        talk.Length > LongestTalk ? talk.AsSpan(random.Next(talk.Length - LongestTalk), LongestTalk).ToArray() : talk);

    private static float[] Samples(Clip clip) => Waveform.FromPcm(clip.Samples);

    private static Stimulus Of(Clip clip) => new(Samples(clip), clip.Row.Words);

    private Clip PickCommand(Random random) => random.Pick(random.Pick(_commands));
}
