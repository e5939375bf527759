using Earshot.Acoustics.Sgmm;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>Training of an SGMM: plain EM, and behind JUD then noise adaptive training (Lu, section 3.3).</summary>
internal static class SgmmTrainer
{
    public const int UsualClasses = 32, UsualSubspace = 20, UsualSubstates = 2;

    /// <summary>Lu's. On speakers set aside, 1 does as well, and 0 makes a third more errors in noise.</summary>
    public const double UsualPhaseFactor = 2.5;

    private const int PauseFactor = 4;
    private const int RoundsPerSize = 3;

    /// <summary>Lu's. Twice as many gain less than chance.</summary>
    private const int AdaptiveRounds = 4;

    /// <summary>The updates of v, M and w that one E-step serves.</summary>
    private const int InnerRounds = 2;

    /// <summary>The halves of a split sub-state start about this far from it in each value.</summary>
    private const double SplitOffset = 0.1;

    /// <summary>More suit fewer takes, and blur more.</summary>
    private static readonly SgmmPriors Priors = new(Vector: 20, Projection: 20, Covariance: 100);

    public static SgmmDensities Train(TrainingData data, ScorerSettings settings)
    {
        (int size, var random) = (settings.Gaussians ?? UsualSubstates, new Random(settings.Seed));
        if (settings.Shared is SgmmDensities shared)
        {
            return TrainVectors(
                data, shared with { PhaseFactor = settings.PhaseFactor ?? shared.PhaseFactor }, size, random);
        }

        TrainingData plain =
            data with { FrontEnd = data.FrontEnd with { UsualCompensation = CompensationMethod.None } };
        SgmmDensities model = UbmTrainer.Start(
            data,
            settings.SharedGaussians ?? UsualClasses,
            settings.Factors ?? UsualSubspace,
            settings.PhaseFactor ?? UsualPhaseFactor,
            random);
        int pauseSize = Math.Min(PauseFactor * size, SgmmModel.MaxSubstates);
        int doublings = (int)Math.Ceiling(Math.Log2(pauseSize));
        data.Progress.Begin("Subspace", (doublings + 1) * RoundsPerSize);
        for (int doubling = 0; doubling <= doublings; doubling++)
        {
            model = doubling == 0 ? model : Split(model, state => data.SizeOf(state, size, pauseSize), random);
            model = data.Iterate(
                model, RoundsPerSize, (own, realigns) => Reestimate(own, plain, realigns, Priors, movesUbm: true));
        }

        if (data.FrontEnd.UsualCompensation == CompensationMethod.Jud)
        {
            data.Progress.Begin("Noise adaptive training", AdaptiveRounds);
            model = data.Iterate(
                model, AdaptiveRounds, (own, isLast) => Reestimate(own, data, isLast, Priors, movesUbm: isLast));
        }

        model = Standardize(model);
        return model with { States = model.States[..data.StateCount] };
    }

    /// <param name="movesUbm">That moves the transforms too, as they are linearised at its means.</param>
    public static SgmmDensities Reestimate(
        SgmmDensities model, TrainingData data, bool realigns, SgmmPriors priors, bool movesUbm)
    {
        SgmmEstimation estimation = Accumulate(model, data, realigns, priors);
        for (int round = 0; round < InnerRounds; round++)
        {
            estimation.UpdateVectors();
            estimation.UpdateProjections();
            estimation.UpdateWeights();
        }

        estimation.UpdateCovariances();
        if (movesUbm)
        {
            estimation.UpdateUbm();
        }

        return estimation.Result;
    }

    private static SgmmEstimation Accumulate(SgmmDensities model, TrainingData data, bool realigns, SgmmPriors priors)
    {
        const double NegligibleWeight = 0.005;
        var layout = new SgmmLayout(model, data.FrontEnd);
        SgmmAccumulator[] shards =
            data.Accumulate(() => new SgmmAccumulator(layout) { NegligibleWeight = NegligibleWeight }, realigns);
        var total = new SgmmStatistics(layout);
        Array.ForEach(shards, own => total.Add(own.Finish()));
        return new SgmmEstimation(layout, total, priors);
    }

    /// <summary>
    /// New words in a subspace that is kept. Their prior is the spread of the vectors that it was learned from.
    /// </summary>
    private static SgmmDensities TrainVectors(TrainingData data, SgmmDensities shared, int size, Random random)
    {
        SgmmDensities model =
            shared with { States = [shared.States[0], .. UbmTrainer.Blank(data.StateCount - 1, shared.Length)] };
        int doublings = (int)Math.Ceiling(Math.Log2(size));
        data.Progress.Begin("Vectors", (doublings + 1) * RoundsPerSize);
        for (int doubling = 0; doubling <= doublings; doubling++)
        {
            model = doubling == 0 ? model : Split(model, state => data.SizeOf(state, size, pauseSize: 1), random);
            model = data.Iterate(model, RoundsPerSize, (own, realigns) =>
            {
                SgmmEstimation estimation = Accumulate(own, data, realigns, Priors);
                for (int round = 0; round < InnerRounds; round++)
                {
                    estimation.UpdateVectors();
                }

                return estimation.Result;
            });
        }

        return model;
    }

    /// <summary>Splits each state's heaviest sub-states, each at most once.</summary>
    private static SgmmDensities Split(SgmmDensities model, Func<int, int> sizeOf, Random random)
    {
        IEnumerable<Substate> Halves(Substate own)
        {
            Vector<double> offsets =
                CreateVector.Dense(model.Length, i => i == 0 ? 0 : Normal.Sample(random, 0, SplitOffset));
            return
            [
                new(own.LogWeight - Math.Log(2), own.Vector - offsets),
                new(own.LogWeight - Math.Log(2), own.Vector + offsets),
            ];
        }

        return model with
        {
            States =
            [
                .. model.States.Select((substates, state) => substates.OrderByDescending(own => own.LogWeight)
                    .SelectMany((own, rank) => rank < sizeOf(state) - substates.Length ? Halves(own) : [own])
                    .ToArray()),
            ],
        };
    }

    /// <summary>
    /// The same densities, in a basis where the vectors of speech have a mean of 0 and a covariance of I.
    /// </summary>
    private static SgmmDensities Standardize(SgmmDensities model)
    {
        const double LeastVariance = 0.05;
        Matrix<double> vectors =
            CreateMatrix.DenseOfRowVectors(model.States.Skip(1).SelectMany(own => own).Select(own => own.Vector));

        // The first values are 1, so the factor of the second moments has the mean as its first column.
        Matrix<double> moments = vectors.TransposeThisAndMultiply(vectors) / vectors.RowCount;
        moments.SetDiagonal(moments.Diagonal().MapIndexed((i, own) => i == 0 ? own : own + LeastVariance));
        Matrix<double> basis = moments.Cholesky().Factor, inverse = basis.Inverse();
        return model with
        {
            Classes = Array.ConvertAll(model.Classes, own => own with
            {
                Projection = own.Projection * basis,
                WeightProjection = own.WeightProjection * basis,
            }),
            States = Array.ConvertAll(
                model.States, state => Array.ConvertAll(state, own => own with { Vector = inverse * own.Vector })),
        };
    }
}
