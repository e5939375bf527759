using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Verification;

/// <summary>What is said in the turns of each kind of episode, and the gaps between them.</summary>
/// <param name="target">Null if any phrase may be a command.</param>
internal sealed class TurnSource(ExcerptSampler sampler, TargetGrammar? target)
{
    private const int LongestSentenceFrames = 12 * Frames.PerSecond;

    /// <summary>Of a target's single words: those that have lost their weak ends, as to an editor or a gate.</summary>
    private const double TrimmedShare = 0.12;

    /// <summary>A verifier for any grammar would learn from those that a syllable may be missing.</summary>
    public void Trim(float[] sound, EpisodeKind kind, Random random)
    {
        if (kind == EpisodeKind.Words && target is not null && random.Chance(TrimmedShare))
        {
            (int start, int end) = Waveform.LoudPart(sound);
            sound.AsSpan(..start).Clear();
            sound.AsSpan(end..).Clear();
        }
    }

    /// <summary>In seconds. A target's commands may come in quick succession, as "up, up, up" does.</summary>
    public double Gap(EpisodeKind kind, Random random) => kind switch
    {
        EpisodeKind.Talk => random.BetweenOctaves(0.05, 2.5),
        EpisodeKind.Chatter => random.Chance(0.7) ? random.Between(0, 0.06) : random.BetweenOctaves(0.06, 1),
        EpisodeKind.Words when target is not null => random.BetweenOctaves(0.15, 4),
        _ => random.BetweenOctaves(0.6, 4),
    };

    public Excerpt Draw(EpisodeKind kind, Random random)
    {
        if (kind is EpisodeKind.Phrases or EpisodeKind.Words && target?.Draw(random) is Excerpt wanted)
        {
            return wanted;
        }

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
}
