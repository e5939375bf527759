using Earshot.Acoustics.Observations;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Scorers.Diagonal;

/// <summary>Diagonal GMMs over any features, by maximum likelihood alone: what the papers compare with.</summary>
/// <param name="Width">The features that are not padding.</param>
internal sealed record DiagonalDensities(Mixtures Mixtures, int Width) : IDensities
{
    public const int UsualGaussians = 4;

    /// <summary>The pause stands for every noise, so it has at least this many Gaussians.</summary>
    private const int PauseGaussians = 16;

    private const int RoundsPerSize = 3;

    public string Tag => DiagonalModel.Tag;

    public int ParameterCount => 2 * Width * Mixtures.ComponentCounts.Skip(1).Sum();

    public static DiagonalDensities Read(FieldReader fields, int width) => new(Mixtures.Read(fields).Checked(), width);

    /// <summary>From single Gaussians, by splitting.</summary>
    public static DiagonalDensities Train(TrainingData data, ScorerSettings settings)
    {
        (int gaussians, var random) = (settings.Gaussians ?? UsualGaussians, new Random(settings.Seed));
        int pauseGaussians = Math.Max(PauseGaussians, 4 * gaussians);
        int doublings = (int)Math.Ceiling(Math.Log2(pauseGaussians));
        data.Progress.Begin("Gaussians", (doublings + 1) * RoundsPerSize);
        var model =
            new DiagonalDensities(Mixtures.Standard(data.StateCount, FeatureRows.Padded(data.Width)), data.Width);
        for (int doubling = 0; doubling <= doublings; doubling++)
        {
            int SizeOf(int state) => doubling == 0 ? 1 : data.SizeOf(state, gaussians, pauseGaussians);
            model = data.Iterate(
                model with { Mixtures = MixtureEstimation.Split(model.Mixtures, SizeOf, random) },
                RoundsPerSize,
                (own, realigns) => own.Reestimate(data, realigns));
        }

        return model;
    }

    public IDensityScorer CreateScorer(FrontEnd frontEnd) => new Accumulator(Mixtures);

    public ObservationModel Quantize(FeatureSet features, int bits, Rounder rounder) =>
        new DiagonalModel(features, rounder.Quantize(Mixtures, bits));

    public void Write(SectionWriter file) => Mixtures.Write(file);

    private DiagonalDensities Reestimate(TrainingData data, bool realigns)
    {
        Accumulator[] shards = data.Accumulate(() => new Accumulator(Mixtures), realigns);
        MixtureStatistics total = MixtureStatistics.Drain([.. shards.Select(own => own.Sums.Statistics)]);
        return this with { Mixtures = MixtureEstimation.Reestimate(total, TrainingData.LowestDeviation, Width) };
    }

    private sealed class Accumulator(Mixtures mixtures) : IAccumulator, IDensityScorer
    {
        public MixtureAccumulator Sums { get; } = new(mixtures);

        public void Load(Observations utterance)
        {
            FeatureMatrix features = Sums.Turn();
            features.Reset(mixtures.Dimensions, utterance.FrameCount);
            for (int frame = 0; frame < utterance.FrameCount; frame++)
            {
                ReadOnlySpan<short> row = utterance.Rows[frame];
                for (int i = 0; i < row.Length; i++)
                {
                    features[i, frame] = (float)row[i] / FeatureSet.Unit;
                }
            }
        }

        public double LogLikelihood(int frame, int state) => Sums.LogLikelihood(frame, state);

        public void Add(int frame, int state, float posterior) => Sums.Add(frame, state, posterior);
    }
}
