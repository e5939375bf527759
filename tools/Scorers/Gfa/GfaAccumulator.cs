using System.Numerics.Tensors;
using Earshot.Acoustics.Gfa;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Scorers.Gfa;

/// <summary>The sufficient statistics of one Gaussian, where r = y − μ.</summary>
internal sealed class GaussianSums(int factorCount, int dimensions)
{
    public Moments Factors { get; } = new(factorCount);

    /// <summary>Rows of Σr, Σr², and then Σrx for each factor.</summary>
    public float[] Residuals { get; } = new float[(2 + factorCount) * dimensions];
}

/// <summary>The E-step of a GFA-HMM. The pause's mixture gathers nothing, and stays as it is.</summary>
internal sealed class GfaAccumulator(GfaDensities model, GfaGaussian[][] states) : IAccumulator, IDensityScorer
{
    private const double NegligibleWeight = 1e-4;

    private readonly int _dimensions = model.Mixtures.Dimensions, _factors = model.FactorCount;
    private readonly float[] _frame = new float[model.Mixtures.Dimensions];
    private readonly float[] _residuals = new float[model.Mixtures.ComponentCounts.Max() * model.Mixtures.Dimensions];
    private readonly double[] _shares = new double[model.Mixtures.ComponentCounts.Max() * model.LatentCount];
    private readonly double[] _means =
        new double[model.Mixtures.ComponentCounts.Max() * model.LatentCount * model.FactorCount];
    private Observations? _utterance;
    private int _loadedFrame;

    /// <summary>By Gaussian; null where there are none yet.</summary>
    public GaussianSums?[] Gaussians { get; } = new GaussianSums?[model.Mixtures.LogWeights.Length];

    /// <summary>By word and latent Gaussian.</summary>
    public Moments[] Latents { get; } =
        [.. Enumerable.Range(0, model.Words.Length * model.LatentCount).Select(_ => new Moments(model.FactorCount))];

    public void Load(Observations utterance) => (_utterance, _loadedFrame) = (utterance, -1);

    /// <summary>It leaves the posterior of each Gaussian and latent Gaussian, and of x under each.</summary>
    public double LogLikelihood(int frame, int state)
    {
        if (frame != _loadedFrame)
        {
            _utterance!.Read(_loadedFrame = frame, _frame);
        }

        int terms = states[state][0].TermCount;
        for (int i = 0; i < states[state].Length; i++)
        {
            Span<float> residual = _residuals.AsSpan(i * _dimensions, _dimensions);
            states[state][i].Infer(_frame, residual, _shares.AsSpan(i * terms), _means.AsSpan(i * terms * _factors));
        }

        return Softmax.Apply(_shares.AsSpan(0, states[state].Length * terms));
    }

    public void Add(int frame, int state, float posterior)
    {
        if (model.WordOfState[state] == GfaModel.NoWord)
        {
            return;
        }

        LogLikelihood(frame, state);
        for (int i = 0; i < states[state].Length; i++)
        {
            AddGaussian(state, i, posterior);
        }
    }

    public void Add(GfaAccumulator other)
    {
        for (int i = 0; i < Gaussians.Length; i++)
        {
            if (other.Gaussians[i] is GaussianSums theirs)
            {
                GaussianSums own = Gaussians[i] ??= new(_factors, _dimensions);
                own.Factors.Add(theirs.Factors);
                TensorPrimitives.Add<float>(own.Residuals, theirs.Residuals, own.Residuals);
            }
        }

        for (int i = 0; i < Latents.Length; i++)
        {
            Latents[i].Add(other.Latents[i]);
        }
    }

    private void AddGaussian(int state, int gaussian, float posterior)
    {
        GaussianSums sums =
            Gaussians[model.Mixtures.ComponentsOf(state).First + gaussian] ??= new(_factors, _dimensions);

        // What the residual is weighed by in each row of the sums; the second row is done apart.
        Span<double> weights = stackalloc double[2 + _factors];
        weights.Clear();
        for (int latent = 0, at = gaussian * model.LatentCount; latent < model.LatentCount; latent++, at++)
        {
            if (posterior * _shares[at] is > NegligibleWeight and double weight)
            {
                ReadOnlySpan<double> mean = _means.AsSpan(at * _factors, _factors);
                double[] covariance = states[state][gaussian].PosteriorCovarianceOf(latent);
                sums.Factors.Add(weight, mean, covariance);
                Latents[model.WordOfState[state] * model.LatentCount + latent].Add(weight, mean, covariance);
                weights[0] += weight;
                TensorPrimitives.MultiplyAdd(mean, weight, weights[2..], weights[2..]);
            }
        }

        Span<float> residual = _residuals.AsSpan(gaussian * _dimensions, _dimensions);
        for (int row = 0; row < weights.Length && weights[0] > 0; row++)
        {
            Span<float> own = sums.Residuals.AsSpan(row * _dimensions, _dimensions);
            TensorPrimitives.MultiplyAdd(residual, (float)weights[row], own, own);
        }

        Span<float> squares = sums.Residuals.AsSpan(_dimensions, _dimensions);
        TensorPrimitives.Multiply(residual, residual, residual);
        TensorPrimitives.MultiplyAdd(residual, (float)weights[0], squares, squares);
    }
}
