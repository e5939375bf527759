using System.Numerics.Tensors;
using Earshot.Acoustics.Gfa;
using Earshot.Tools.Gmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Gfa;

/// <summary>
/// One Gaussian of a state with its word's factors, ready to score and to infer x. In the terms of
/// <see cref="FactoredGaussian"/>, x has the posterior N(ξ + Ψ(t − Aξ), Ψ), with Ψ = (W⁻¹ + A)⁻¹ (Yao, eq. 3.9 and
/// 3.10).
/// </summary>
internal sealed class GfaGaussian
{
    private readonly float[] _means;
    private readonly float[] _precisions;
    private readonly float[][] _loadings;
    private readonly Term[] _terms;

    /// <param name="word">Null for a plain Gaussian.</param>
    private GfaGaussian(Mixtures mixtures, int component, WordFactors? word)
    {
        (_means, _precisions) =
            (mixtures.Means[mixtures.ValuesOf(component)], mixtures.Precisions[mixtures.ValuesOf(component)]);
        double logPeak = mixtures.LogPeaks[component];
        if (word is null)
        {
            (_loadings, _terms) = ([], [new Term([], [], [], logPeak)]);
            return;
        }

        Matrix<double> scaled = word.Loadings.MapIndexed((_, i, loading) => loading * _precisions[i]);
        Matrix<double> gram = scaled.TransposeAndMultiply(scaled);
        _loadings = [.. scaled.EnumerateRows().Select(MasterFields.ToFloats)];
        _terms = Array.ConvertAll(word.Latents, latent =>
        {
            Matrix<double> prior = word.CovarianceOf(latent), precision = prior.Inverse() + gram;
            Vector<double> pulled = gram * latent.Mean;
            double penalty = pulled * latent.Mean + Math.Log(prior.Determinant() * precision.Determinant());
            double constant = logPeak + latent.LogWeight - penalty / 2;
            return new Term([.. latent.Mean], [.. pulled], precision.Inverse().ToRowMajorArray(), constant);
        });
    }

    /// <summary>The latent Gaussians, or 1 for a plain Gaussian.</summary>
    public int TermCount => _terms.Length;

    /// <summary>By state.</summary>
    public static GfaGaussian[][] AllOf(GfaDensities model) =>
    [
        .. model.WordOfState.Select((word, state) => Enumerable
            .Range(model.Mixtures.ComponentsOf(state).First, model.Mixtures.ComponentCounts[state])
            .Select(i => new GfaGaussian(model.Mixtures, i, word == GfaModel.NoWord ? null : model.Words[word]))
            .ToArray()),
    ];

    /// <summary>Ψ, row by row.</summary>
    public double[] PosteriorCovarianceOf(int latent) => _terms[latent].Covariance;

    /// <summary>
    /// Writes y − μ, and for each latent Gaussian its weighted log likelihood and x's posterior mean.
    /// </summary>
    public void Infer(ReadOnlySpan<float> frame, Span<float> residual, Span<double> scores, Span<double> posteriorMeans)
    {
        int count = _loadings.Length;
        Span<float> deviations = stackalloc float[frame.Length];
        Span<double> projected = stackalloc double[count];
        TensorPrimitives.Subtract(frame, _means, residual);
        TensorPrimitives.Multiply(residual, _precisions, deviations);
        for (int factor = 0; factor < count; factor++)
        {
            projected[factor] = TensorPrimitives.Dot<float>(_loadings[factor], deviations);
        }

        double halfSquare = TensorPrimitives.SumOfSquares<float>(deviations) / 2;
        for (int latent = 0; latent < _terms.Length; latent++)
        {
            Term term = _terms[latent];
            scores[latent] = term.Constant - halfSquare;
            for (int row = 0; row < count; row++)
            {
                double move = 0;
                for (int column = 0; column < count; column++)
                {
                    move += term.Covariance[row * count + column] * (projected[column] - term.Pulled[column]);
                }

                posteriorMeans[latent * count + row] = term.Mean[row] + move;
                scores[latent] += term.Mean[row] * projected[row] + move * (projected[row] - term.Pulled[row]) / 2;
            }
        }
    }

    /// <param name="Pulled">Aξ.</param>
    private sealed record Term(double[] Mean, double[] Pulled, double[] Covariance, double Constant);
}
