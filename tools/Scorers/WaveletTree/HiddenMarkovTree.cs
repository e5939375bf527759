using Earshot.Acoustics.WaveletTree;

namespace Earshot.Tools.Scorers.WaveletTree;

/// <summary>A hidden Markov tree whose nodes are tied by level. Each array holds two values for each level.</summary>
/// <param name="LogWeight">Among the trees of its HMM state.</param>
/// <param name="Means">Of each hidden state, in the units of the integer coefficients.</param>
/// <param name="Deviations">The same.</param>
/// <param name="FirstProbabilities">
/// Of the first hidden state, under each of the parent's. The root's two are equal.
/// </param>
internal sealed record HiddenMarkovTree(
    double LogWeight, double[] Means, double[] Deviations, double[] FirstProbabilities)
{
    /// <summary>The narrowest whose precision fits the device's integers, with room for rounding.</summary>
    public const double LowestDeviation = 4.1;

    public const double HighestDeviation = WaveletBlock.Limit;

    /// <summary>No transition is less likely.</summary>
    public const double LeastProbability = 0.001;

    /// <summary>Densities are relative to a Gaussian this wide, which keeps a frame's cost near zero.</summary>
    private const double UsualDeviation = 64;

    public int LevelCount => Means.Length / 2;

    /// <summary>The log density of a hidden state at its mean.</summary>
    public double LogPeakOf(int index) => Math.Log(UsualDeviation / Deviations[index]);

    /// <summary>Of a level's hidden state, given its parent's.</summary>
    public double Transition(int level, int parent, int state) =>
        state == 0 ? FirstProbabilities[2 * level + parent] : 1 - FirstProbabilities[2 * level + parent];
}
