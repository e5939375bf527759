using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Gmm;

namespace Earshot.Trainer.Aligning;

/// <summary>
/// Forced alignment with nothing but a dictionary: a monophone GMM-HMM is trained from a flat start, by Viterbi
/// training on the shorter clips, and then aligns all. Its boundaries need be no better than the criterion's tolerance.
/// </summary>
internal sealed class MonophoneAligner(FrontEnd frontEnd, Lexicon lexicon, int phoneCount, IProgressDisplay progress)
{
    private const int MostTrainingClips = 3000;
    private const int LongestTrainingClip = 7 * Frames.SampleRate;
    private const float LowestDeviation = 0.3f;

    /// <summary>The garbage model learns from one frame of speech in this many.</summary>
    private const int GarbageFrameStep = 16;

    /// <summary>The size of the mixtures in each iteration. Few Gaussians find the phones; more sharpen them.</summary>
    private static readonly int[] Sizes = [1, 1, 1, 1, 1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16, 16, 16];

    private readonly MonophoneHmms _hmms = new(phoneCount);

    /// <summary>Null for each clip that is too long, or does not fit its words.</summary>
    public AlignedClip?[] Align(Clip[] clips, Random random)
    {
        Mixtures mixtures = Train(ChooseTrainingClips(clips, random), random);
        return Shards.Stage(
            "Aligning", clips.Length, progress, () => new AlignmentFeatures(frontEnd), (features, i) =>
                Align(clips[i], features.Extract(clips[i].Samples), mixtures));
    }

    /// <summary>
    /// Each text comes once before any comes again, so that lists of single words do not fill the set.
    /// </summary>
    private Clip[] ChooseTrainingClips(Clip[] clips, Random random)
    {
        Clip[] known = [.. clips.Where(clip => clip.Row.SaysOnly(lexicon.Has))];
        random.Shuffle(known);
        return known.Length == 0
            ? throw new InputException("no transcript has only words of the dictionary; check that the two agree")
            :
            [
                .. known.GroupBy(clip => clip.Row.Text)
                    .SelectMany(same => same.Index())
                    .OrderBy(each => (each.Item.Samples.Length > LongestTrainingClip, each.Index))
                    .Take(MostTrainingClips)
                    .Select(each => each.Item),
            ];
    }

    private Mixtures Train(Clip[] clips, Random random)
    {
        progress.Begin("Monophone model", Sizes.Length + 1);
        FeatureMatrix[] features =
            Shards.Map(clips, () => frontEnd, (own, clip) => new AlignmentFeatures(own).Extract(clip.Samples));
        Mixtures mixtures =
            Reestimate(Mixtures.Standard(_hmms.StateCount, AlignmentFeatures.Count), features, i => Divide(clips[i]));
        foreach (int size in Sizes)
        {
            Mixtures split = MixtureEstimation.Split(mixtures, state => state == 0 ? 2 * size : size, random);
            mixtures = Reestimate(split, features, i => Align(clips[i], features[i], split)?.States ?? []);
        }

        return mixtures;
    }

    private Mixtures Reestimate(Mixtures mixtures, FeatureMatrix[] features, Func<int, ushort[]> statesOf)
    {
        MixtureStatistics[] shards = Shards.Create(() => new MixtureStatistics(mixtures));
        Shards.Run(shards, features.Length, (statistics, i) =>
        {
            Span<float> values = stackalloc float[AlignmentFeatures.Count];
            foreach ((int frame, ushort state) in statesOf(i).Index())
            {
                features[i].CopyFrame(frame + AlignedClip.FrameOffset, values);
                statistics.Add(state, values, 1);
                if (state > 0 && frame % GarbageFrameStep == 0)
                {
                    statistics.Add(_hmms.GarbageState, values, 1);
                }
            }
        });
        progress.Step();
        return MixtureEstimation.Reestimate(MixtureStatistics.Drain(shards), LowestDeviation);
    }

    /// <summary>The flat start: the states of the words share the clip's loud part equally.</summary>
    private ushort[] Divide(Clip clip)
    {
        ushort[] spoken =
        [
            .. clip.Row.Words.SelectMany(word => lexicon.Find(word)[0])
                .SelectMany(phone => _hmms.Of(new(0, phone, 0, default)))
                .Select(state => state.Pdf),
        ];
        (int start, int end) = Waveform.LoudPart(Waveform.FromPcm(clip.Samples));
        ushort[] states = new ushort[clip.Samples.Length / Frames.Hop];
        Span<ushort> loud = states.AsSpan((start / Frames.Hop)..(end / Frames.Hop));
        for (int frame = 0; frame < loud.Length; frame++)
        {
            loud[frame] = spoken[frame * spoken.Length / loud.Length];
        }

        return states;
    }

    private AlignedClip? Align(Clip clip, FeatureMatrix features, Mixtures mixtures) =>
        new Aligner(_hmms, lexicon, _hmms.Unknown).Align(clip, () => new Scorer(mixtures, features));

    /// <summary>It scores all frames of a state when the search first reaches that state.</summary>
    private sealed class Scorer : IStateScorer
    {
        private readonly Mixtures _mixtures;
        private readonly FeatureMatrix _features;
        private readonly FeatureMatrix _scores = new();
        private readonly bool[] _isScored;

        public Scorer(Mixtures mixtures, FeatureMatrix features)
        {
            (_mixtures, _features, _isScored) = (mixtures, features, new bool[mixtures.StateCount]);
            _scores.Reset(mixtures.StateCount, features.FrameCount);
        }

        public int FramesReady => _features.FrameCount;

        public int CostQ8(int frame, int state)
        {
            if (frame < AlignedClip.FrameOffset || frame > FramesReady - AlignedClip.FrameOffset)
            {
                // The margins are no part of the clip.
                return state == 0 ? 0 : IStateScorer.CostLimitQ8;
            }

            if (!_isScored[state])
            {
                _mixtures.Score(state, _features, _scores);
                _isScored[state] = true;
            }

            return (int)Math.Min(-_scores[state, frame] * Fixed.OneQ8, IStateScorer.CostLimitQ8);
        }
    }
}
