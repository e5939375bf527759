using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools.Aligning;
using Earshot.Tools.Corpus;

namespace Earshot.Trainer.Data;

/// <summary>The aligned speech, parted into that for training and that of the speakers who are set aside.</summary>
internal sealed class TrainingCorpus
{
    /// <param name="named">A clip that is named several times is heard so many times more often.</param>
    /// <param name="align">Gives null for each clip that it cannot align.</param>
    /// <exception cref="InputException">One of the two parts is empty.</exception>
    public TrainingCorpus(Clip[] named, Lexicon lexicon, Func<Clip[], AlignedClip?[]> align)
    {
        Dictionary<string, int> weights = named.CountBy(clip => clip.Row.Path).ToDictionary();
        Clip[] clips = [.. named.DistinctBy(clip => clip.Row.Path)];
        Func<Clip, bool> isHeldOut = Speakers.HeldOut(clips);
        (TrainingClips, HeldOutClips) = ([.. clips.Where(clip => !isHeldOut(clip))], [.. clips.Where(isHeldOut)]);
        if (TrainingClips is [] || HeldOutClips is [])
        {
            throw new InputException(
                "too few speakers to set some aside; give dozens, or leave the column speaker out");
        }

        AlignedClip?[] aligned = align(clips);
        UnalignedCount = aligned.Count(clip => clip is null);
        ILookup<bool, AlignedClip> runs = aligned.OfType<AlignedClip>()
            .SelectMany(clip => clip.KnownRuns(lexicon.Has))
            .ToLookup(run => isHeldOut(run.Clip));
        Training = new ExcerptSampler(runs[false], run => weights[run.Clip.Row.Path]);
        Development = new ExcerptSampler(runs[true], run => weights[run.Clip.Row.Path]);
        var half = new ExcerptSampler(runs[false].Where(run => Speakers.IsForVerifier(run.Clip)), run => 1);
        ForVerifier = half.PhraseCount > 0 ? half : Development;
        if (Training.PhraseCount == 0 || Development.PhraseCount == 0)
        {
            throw new InputException(
                "too few recordings fit their transcripts; check that the dictionary has their words");
        }
    }

    public Clip[] TrainingClips { get; }

    public Clip[] HeldOutClips { get; }

    /// <summary>Those for training that the verifier never hears, on which false commands can be counted.</summary>
    public Clip[] UnverifiedClips => Array.FindAll(TrainingClips, clip => !Speakers.IsForVerifier(clip));

    public ExcerptSampler Training { get; }

    public ExcerptSampler Development { get; }

    /// <summary>The part of <see cref="Training"/> that the verifier learns from too.</summary>
    public ExcerptSampler ForVerifier { get; }

    /// <summary>Those that are too long, or do not fit their words.</summary>
    public int UnalignedCount { get; }
}
