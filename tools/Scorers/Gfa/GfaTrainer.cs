using Earshot.Acoustics.Gfa;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Scorers.Diagonal;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Earshot.Tools.Scorers.Gfa;

/// <summary>
/// Training of a GFA-HMM (Yao, section 3.5.1): from plain mixtures, with the latent mixture grown by splitting.
/// </summary>
internal static class GfaTrainer
{
    public const int UsualGaussians = 2, UsualFactors = 4, UsualLatentGaussians = 4;

    private const int RoundsPerSize = 6;

    /// <summary>Of each word, for the principal components.</summary>
    private const int MostFrames = 4000;

    /// <summary>C must not start at zero, where EM would leave it.</summary>
    private const double FirstCoupling = 0.3;

    /// <summary>The halves of a split Gaussian start this many deviations either side of its mean.</summary>
    private const double SplitOffset = 0.4;

    public static GfaDensities Train(TrainingData data, ScorerSettings settings)
    {
        int latentCount = settings.SharedGaussians ?? UsualLatentGaussians;
        Mixtures plain =
            DiagonalDensities.Train(data, settings with { Gaussians = settings.Gaussians ?? UsualGaussians }).Mixtures;
        GfaDensities model = Start(data, plain, Math.Min(settings.Factors ?? UsualFactors, data.Width));
        (int doublings, var random) = ((int)Math.Ceiling(Math.Log2(latentCount)), new Random(settings.Seed));
        data.Progress.Begin("Factors", (doublings + 1) * RoundsPerSize);
        for (int doubling = 0; doubling <= doublings; doubling++)
        {
            int size = Math.Min(1 << doubling, latentCount);
            model = data.Iterate(
                model with { Words = Array.ConvertAll(model.Words, word => Split(word, size, random)) },
                RoundsPerSize,
                (own, realigns) => GfaEstimation.Reestimate(own, data, realigns));
        }

        return model;
    }

    /// <summary>Each word's factors start as the principal components of what its states' means leave.</summary>
    public static GfaDensities Start(TrainingData data, Mixtures plain, int factorCount)
    {
        Topology topology = data.Hmms.Topology;
        short[] wordOfState =
        [
            GfaModel.NoWord,
            .. topology.StateCounts.SelectMany((count, word) => Enumerable.Repeat((short)word, count)),
        ];
        Gaussian[] states = Array.ConvertAll(plain.ToGaussians(), Gaussian.Merge);
        List<Vector<double>>[] residuals = [.. topology.Words.Select(_ => new List<Vector<double>>())];
        foreach ((Observations utterance, int frame, int state) in data.AlignedFrames)
        {
            if (state != Topology.PauseState && residuals[wordOfState[state]] is { Count: < MostFrames } own)
            {
                float[] means = states[state].Means;
                own.Add(utterance.VectorOf(frame, plain.Dimensions).MapIndexed((i, value) => value - means[i]));
            }
        }

        var latent = new Latent(0, CreateVector.Dense(factorCount, 0.0), CreateVector.Dense(factorCount, 1.0));
        WordFactors[] words = Array.ConvertAll(residuals, own => new WordFactors(
            PrincipalComponents(own, plain.Dimensions, factorCount),
            CreateVector.Dense(factorCount, FirstCoupling),
            [latent]));
        return new GfaDensities(plain, wordOfState, words, data.Width);
    }

    /// <summary>Those of the correlations, each as long as what it explains beyond a diagonal Gaussian.</summary>
    private static Matrix<double> PrincipalComponents(List<Vector<double>> residuals, int dimensions, int count)
    {
        Matrix<double> rows = CreateMatrix.DenseOfRowVectors(residuals.Append(CreateVector.Dense<double>(dimensions)));
        Matrix<double> covariance = rows.TransposeThisAndMultiply(rows) / rows.RowCount;
        Vector<double> deviations = covariance.Diagonal().PointwiseSqrt();
        Evd<double> rising = covariance
            .MapIndexed((i, j, value) => value / (deviations[i] * deviations[j] + 1e-9))
            .Evd(Symmetricity.Symmetric);
        return CreateMatrix.DenseOfRowVectors(Enumerable.Range(dimensions - count, count).Reverse().Select(i =>
            rising.EigenVectors.Column(i).PointwiseMultiply(deviations)
            * Math.Sqrt(Math.Max(rising.D[i, i] - 1, 0.1))));
    }

    /// <summary>Splits the heaviest latent Gaussians.</summary>
    private static WordFactors Split(WordFactors word, int size, Random random)
    {
        List<Latent> latents = [];
        foreach ((int rank, Latent latent) in word.Latents.OrderByDescending(own => own.LogWeight).Index())
        {
            Vector<double> offsets =
                latent.Variances.Map(own => (2 * random.Next(2) - 1) * SplitOffset * Math.Sqrt(own));
            int[] sides = rank < size - word.Latents.Length ? [-1, 1] : [0];
            double logWeight = latent.LogWeight - Math.Log(sides.Length);
            latents.AddRange(sides.Select(by => new Latent(logWeight, latent.Mean + by * offsets, latent.Variances)));
        }

        return word with { Latents = [.. latents] };
    }
}
