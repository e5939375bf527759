using Earshot.Tools.Gmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Gfa;

/// <summary>
/// The M-step of a GFA-HMM. It is exact, where Yao's appendix is not: the sums run over all of a word's states and
/// Gaussians, and z is inferred jointly with x, not from x's posterior mean. So the likelihood never falls.
/// </summary>
internal static class GfaEstimation
{
    /// <summary>Yao's floor on V. It fixes the scale of x, which Λ could otherwise take over.</summary>
    public const double LowestLatentVariance = 1;

    /// <summary>A Gaussian with fewer frames keeps its parameters.</summary>
    private const double FewestFrames = 1;

    public static GfaDensities Reestimate(GfaDensities model, TrainingData data, bool realigns)
    {
        GfaGaussian[][] states = GfaGaussian.AllOf(model);
        GfaAccumulator[] shards = data.Accumulate(() => new GfaAccumulator(model, states), realigns);
        Array.ForEach(shards[1..], shards[0].Add);
        Mixtures old = model.Mixtures;
        var mixtures = new Mixtures(
            old.Dimensions, old.ComponentCounts, [.. old.LogWeights], [.. old.Means], [.. old.LogPrecisions]);
        ILookup<short, int> statesOfWords =
            Enumerable.Range(0, old.StateCount).ToLookup(state => model.WordOfState[state]);
        var words = new WordFactors[model.Words.Length];
        for (short word = 0; word < words.Length; word++)
        {
            Observed[] gaussians =
                [.. statesOfWords[word].SelectMany(state => Weigh(mixtures, state, shards[0].Gaussians))];
            Moments[] latents = shards[0].Latents[(word * model.LatentCount)..][..model.LatentCount];
            words[word] = gaussians is [] ? model.Words[word] : FitLatents(model.Words[word], latents) with
            {
                Loadings = FitLoadings(mixtures, gaussians, model.Width),
            };
        }

        mixtures.Refresh();
        return model with { Mixtures = mixtures, Words = words };
    }

    /// <summary>Sets the weights of a state's Gaussians, and returns those that have frames enough.</summary>
    private static List<Observed> Weigh(Mixtures mixtures, int state, GaussianSums?[] sums)
    {
        (int first, int count) = mixtures.ComponentsOf(state);
        double[] counts = Array.ConvertAll(sums[first..(first + count)], own => (own?.Factors.Count ?? 0) + 1e-3);
        List<Observed> observed = [];
        for (int i = 0; i < count; i++)
        {
            mixtures.LogWeights[first + i] = (float)Math.Log(counts[i] / counts.Sum());
            observed.AddRange(
                counts[i] > FewestFrames ? [new Observed(first + i, sums[first + i]!, mixtures.Dimensions)] : []);
        }

        return observed;
    }

    /// <summary>
    /// Each feature is a regression on x, with one slope for the word and an intercept for each Gaussian.
    /// </summary>
    private static Matrix<double> FitLoadings(Mixtures mixtures, Observed[] gaussians, int width)
    {
        Matrix<double> loadings = CreateMatrix.Dense<double>(gaussians[0].Mean.Count, mixtures.Dimensions);
        for (int i = 0; i < width; i++)
        {
            double Weight(Observed own) => Math.Pow(mixtures.Precisions[own.Component * mixtures.Dimensions + i], 2);
            Vector<double> slopes = gaussians.Select(own => own.Scatter * Weight(own)).Aggregate((a, b) => a + b)
                .Solve(gaussians.Select(own => own.Cross(i) * Weight(own)).Aggregate((a, b) => a + b));
            loadings.SetColumn(i, slopes);
            foreach (Observed own in gaussians)
            {
                int at = own.Component * mixtures.Dimensions + i;
                double variance =
                    (own.Spread(i) - 2 * (slopes * own.Cross(i)) + slopes * own.Scatter * slopes) / own.Count;
                mixtures.Means[at] += (float)(own.Shift(i) - slopes * own.Mean);
                mixtures.LogPrecisions[at] =
                    -MathF.Log(Math.Max(MathF.Sqrt(Math.Max((float)variance, 0)), TrainingData.LowestDeviation));
            }
        }

        return loadings;
    }

    /// <summary>
    /// The same one level down, where each factor is a regression on z, whose posterior is linear in x.
    /// </summary>
    private static WordFactors FitLatents(WordFactors word, Moments[] sums)
    {
        (Latent Old, Moments X, double MeanZ, double SpreadZ, Vector<double> Cross)[] seen =
        [
            .. from pair in word.Latents.Zip(sums)
               where pair.Second.Count > FewestFrames
               let gain = word.CovarianceOf(pair.First).Solve(word.Coupling)
               let cross = pair.Second.Scatter * gain
               let spread = gain * cross + pair.Second.Count * (1 - gain * word.Coupling)
               select (pair.First, pair.Second, gain * (pair.Second.Mean - pair.First.Mean), spread, cross),
        ];
        if (seen is [])
        {
            return word;
        }

        Vector<double> coupling = word.Coupling.MapIndexed((i, _) =>
            seen.Sum(own => own.Cross[i] / own.Old.Variances[i]) / seen.Sum(own => own.SpreadZ / own.Old.Variances[i]));
        double total = sums.Sum(own => own.Count + 1e-3);
        Latent[] latents =
            [.. word.Latents.Zip(sums, (old, own) => old with { LogWeight = Math.Log((own.Count + 1e-3) / total) })];
        foreach ((Latent old, Moments x, double meanZ, double spreadZ, Vector<double> cross) in seen)
        {
            ref Latent latent = ref latents[Array.IndexOf(sums, x)];
            Vector<double> variances = x.Scatter.Diagonal().MapIndexed((i, spread) =>
                Math.Max(
                    (spread - coupling[i] * (2 * cross[i] - coupling[i] * spreadZ)) / x.Count, LowestLatentVariance));
            latent = latent with { Mean = x.Mean - coupling * meanZ, Variances = variances };
        }

        return word with { Coupling = coupling, Latents = latents };
    }

    /// <summary>A Gaussian's statistics, about their own means.</summary>
    private sealed class Observed(int component, GaussianSums sums, int dimensions)
    {
        public int Component => component;

        public double Count => sums.Factors.Count;

        public Vector<double> Mean { get; } = sums.Factors.Mean;

        public Matrix<double> Scatter { get; } = sums.Factors.Scatter;

        /// <summary>The mean residual of a feature.</summary>
        public double Shift(int i) => sums.Residuals[i] / Count;

        public double Spread(int i) => sums.Residuals[dimensions + i] - Count * Shift(i) * Shift(i);

        public Vector<double> Cross(int i) =>
            Mean.MapIndexed((factor, mean) => sums.Residuals[(2 + factor) * dimensions + i] - Count * Shift(i) * mean);
    }
}
