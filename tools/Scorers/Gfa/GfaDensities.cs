using Earshot.Acoustics.Gfa;
using Earshot.Acoustics.Observations;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Gfa;

/// <summary>A Gaussian of a word's latent mixture: the c, ξ and diagonal V of Yao's eq. 3.2.</summary>
internal sealed record Latent(double LogWeight, Vector<double> Mean, Vector<double> Variances);

/// <summary>What a word's states share.</summary>
/// <param name="Loadings">Λᵀ: a row for each factor, padded like the observations.</param>
/// <param name="Coupling">C, by which the scalar z moves the factors together.</param>
internal sealed record WordFactors(Matrix<double> Loadings, Vector<double> Coupling, Latent[] Latents)
{
    /// <summary>That of x with z summed out: W = V + CCᵀ.</summary>
    public Matrix<double> CovarianceOf(Latent latent) =>
        CreateMatrix.DenseOfDiagonalVector(latent.Variances) + Coupling.OuterProduct(Coupling);
}

/// <summary>The master of a <see cref="GfaModel"/>.</summary>
/// <param name="Mixtures">The μ and Σ of each state.</param>
/// <param name="WordOfState">Or <see cref="GfaModel.NoWord"/>.</param>
/// <param name="Width">The features that are not padding.</param>
internal sealed record GfaDensities(Mixtures Mixtures, short[] WordOfState, WordFactors[] Words, int Width) : IDensities
{
    public string Tag => GfaModel.Tag;

    public int FactorCount => Words[0].Coupling.Count;

    public int LatentCount => Words[0].Latents.Length;

    /// <summary>As Yao counts them, in section 3.5.1.</summary>
    public int ParameterCount => 2 * Width * Mixtures.ComponentCounts.Skip(1).Sum()
        + Words.Length * FactorCount * (Width + 1 + 2 * LatentCount);

    public static GfaDensities Read(FieldReader fields, int width)
    {
        (Mixtures mixtures, short[] wordOfState) = (Mixtures.Read(fields).Checked(), fields.Array<short>());
        int factors = fields.Count(GfaModel.MaxFactors, "number of factors");
        int latents = fields.Count(GfaModel.MaxLatentGaussians, "number of latent Gaussians");
        Latent ReadLatent()
        {
            var latent = new Latent(fields.Vector(1)[0], fields.Vector(factors), fields.Vector(factors));
            Require.That(latent.Variances.Minimum() >= GfaEstimation.LowestLatentVariance, "latent variance");
            return latent;
        }

        WordFactors[] words =
        [
            .. Enumerable.Range(0, fields.Count(Topology.MaxWords, "number of words")).Select(_ => new WordFactors(
                fields.Matrix(factors, FeatureRows.Padded(width)),
                fields.Vector(factors),
                [.. Enumerable.Range(0, latents).Select(_ => ReadLatent())])),
        ];
        return new(mixtures, wordOfState, words, width);
    }

    public IDensityScorer CreateScorer(FrontEnd frontEnd) => new GfaAccumulator(this, GfaGaussian.AllOf(this));

    public ObservationModel Quantize(FeatureSet features, int bits, Rounder rounder) => new GfaModel(
        features,
        rounder.Quantize(Mixtures, bits),
        WordOfState,
        rounder.Pack(Words.SelectMany(word => word.Loadings.EnumerateRows()), bits),
        rounder.Pack(
            Words.SelectMany(word => word.Latents.SelectMany(latent =>
                word.CovarianceOf(latent).Cholesky().Factor.EnumerateColumns().Prepend(latent.Mean))),
            bits: 16),
        [.. Words.SelectMany(word => word.Latents).Select(latent => rounder.CostQ8(latent.LogWeight))]);

    public void Write(SectionWriter file)
    {
        Mixtures.Write(file);
        file.Array(WordOfState);
        file.Ints(FactorCount, LatentCount, Words.Length);
        foreach (WordFactors word in Words)
        {
            file.Matrix(word.Loadings);
            file.Vector(word.Coupling);
            foreach (Latent latent in word.Latents)
            {
                file.Vector([latent.LogWeight]);
                file.Vector(latent.Mean);
                file.Vector(latent.Variances);
            }
        }
    }
}
