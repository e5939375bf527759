namespace Earshot.Tools.Scorers.WaveletTree;

/// <summary>The sufficient statistics of a <see cref="HiddenMarkovTree"/>, laid out like it.</summary>
internal sealed class TreeSums(int levelCount)
{
    /// <summary>For each level and hidden state: Σ1, Σw, Σw², and the count under the parent's first state.</summary>
    public const int FieldCount = 4;

    public double[] Values { get; } = new double[2 * levelCount * FieldCount];
}

/// <summary>The upward-downward algorithm, which is forward-backward on a tree. It is for one thread.</summary>
internal sealed class UpwardDownward(int levelCount)
{
    /// <summary>As on the device, no value counts as further from a mean than this many deviations.</summary>
    private const double DeviationLimit = 32;

    /// <summary>By node and hidden state: β, scaled to add up to 1.</summary>
    private readonly double[] _betas = new double[2 << levelCount];

    /// <summary>By node and its parent's state: Σₜ a(s, t) β(t). Those below the leaves are 1.</summary>
    private readonly double[] _messages = [.. Enumerable.Repeat(1.0, 4 << levelCount)];

    private readonly double[] _posteriors = new double[2 << levelCount];

    /// <summary>The log likelihood of the coefficients, whose first is no node, with the tree's weight.</summary>
    public double Upward(HiddenMarkovTree tree, ReadOnlySpan<short> coefficients)
    {
        double logScale = tree.LogWeight;
        for (int level = levelCount - 1; level >= 0; level--)
        {
            (int at, double scale) = (2 * level, 1);
            (double firstPeak, double secondPeak) = (tree.LogPeakOf(at), tree.LogPeakOf(at + 1));
            for (int node = 1 << level; node < 2 << level; node++)
            {
                double first = firstPeak - HalfSquare((coefficients[node] - tree.Means[at]) / tree.Deviations[at]);
                double second =
                    secondPeak - HalfSquare((coefficients[node] - tree.Means[at + 1]) / tree.Deviations[at + 1]);
                double ratio = Math.Exp(-Math.Abs(first - second));
                logScale += double.MaxNative(first, second);
                (first, second) = first > second ? (1.0, ratio) : (ratio, 1.0);
                first *= _messages[4 * node] * _messages[4 * node + 2];
                second *= _messages[4 * node + 1] * _messages[4 * node + 3];
                double share = first / (first + second);
                (_betas[2 * node], _betas[2 * node + 1]) = (share, 1 - share);
                _messages[2 * node] = double.Lerp(1 - share, share, tree.FirstProbabilities[at]);
                _messages[2 * node + 1] = double.Lerp(1 - share, share, tree.FirstProbabilities[at + 1]);

                // One logarithm serves many nodes.
                scale *= first + second;
                (logScale, scale) = scale < 1e-200 ? (logScale + Math.Log(scale), 1) : (logScale, scale);
            }

            logScale += Math.Log(scale);
        }

        return logScale + Math.Log(_messages[2]);
    }

    /// <summary>Adds the statistics of the tree and the coefficients that <see cref="Upward"/> had last.</summary>
    public void Downward(HiddenMarkovTree tree, ReadOnlySpan<short> coefficients, double weight, TreeSums sums)
    {
        // The root's parent is taken to be in its first state.
        (_posteriors[0], _posteriors[1]) = (weight, 0);
        for (int node = 1; node < 1 << levelCount; node++)
        {
            (int level, int parent, double value) = (int.Log2(node), node / 2, coefficients[node]);
            for (int state = 0; state < 2; state++)
            {
                double beta = _betas[2 * node + state];
                double underFirst =
                    _posteriors[2 * parent] * tree.Transition(level, 0, state) * beta / _messages[2 * node];
                double underSecond =
                    _posteriors[2 * parent + 1] * tree.Transition(level, 1, state) * beta / _messages[2 * node + 1];
                double posterior = _posteriors[2 * node + state] = underFirst + underSecond;
                Span<double> own = sums.Values.AsSpan((2 * level + state) * TreeSums.FieldCount, TreeSums.FieldCount);
                own[0] += posterior;
                own[1] += posterior * value;
                own[2] += posterior * value * value;
                own[3] += underFirst;
            }
        }
    }

    private static double HalfSquare(double z) => double.MinNative(z * z, DeviationLimit * DeviationLimit) / 2;
}
