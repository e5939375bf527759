using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Acoustics.Gmm;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Tools.Gmm;

/// <summary>A diagonal GMM for each state, in floating point. A precision here is 1 / σ.</summary>
internal sealed class Mixtures
{
    /// <summary>Far beyond any trained value, and small enough that no product of a few overflows.</summary>
    private const float LargestValue = 1e4f;

    private const float LargestLogPrecision = 10;

    private readonly int[] _firstComponents;

    public Mixtures(int dimensions, int[] componentCounts, float[] logWeights, float[] means, float[] logPrecisions)
    {
        Require.That(dimensions > 0 && dimensions % Simd.ShortLanes == 0, "number of features");
        Require.AllWithin(componentCounts, 1, GmmSet.MaxComponents, "mixture size");
        Require.That(componentCounts.Sum(count => (long)count) == logWeights.Length, "number of Gaussians");
        Require.That((long)logWeights.Length * dimensions == means.Length, "number of means");
        Require.That(logPrecisions.Length == means.Length, "number of precisions");
        Dimensions = dimensions;
        ComponentCounts = componentCounts;
        LogWeights = logWeights;
        Means = means;
        LogPrecisions = logPrecisions;
        Precisions = new float[means.Length];
        LogPeaks = new float[logWeights.Length];
        _firstComponents = new int[componentCounts.Length + 1];
        for (int state = 0; state < componentCounts.Length; state++)
        {
            _firstComponents[state + 1] = _firstComponents[state] + componentCounts[state];
        }

        Refresh();
    }

    public int Dimensions { get; }

    public int[] ComponentCounts { get; }

    public int StateCount => ComponentCounts.Length;

    public float[] LogWeights { get; }

    public float[] Means { get; }

    public float[] LogPrecisions { get; }

    public float[] Precisions { get; }

    /// <summary>Each weighted Gaussian's log density at its own mean, leaving out the powers of 2π.</summary>
    public float[] LogPeaks { get; }

    /// <summary>One Gaussian a state, with zero mean and unit variance.</summary>
    public static Mixtures Standard(int stateCount, int dimensions) => new(
        dimensions,
        [.. Enumerable.Repeat(1, stateCount)],
        new float[stateCount],
        new float[stateCount * dimensions],
        new float[stateCount * dimensions]);

    public static Mixtures Read(FieldReader fields) =>
        new(fields.Int(), fields.Array<int>(), fields.Array<float>(), fields.Array<float>(), fields.Array<float>());

    /// <summary>Checks that a master's tables hold numbers.</summary>
    public static void RequireNumbers(params float[][] tables) =>
        Require.That(tables.All(table => table.All(value => Math.Abs(value) <= LargestValue)), "number");

    public static Mixtures Of(Gaussian[][] states)
    {
        Gaussian[] all = [.. states.SelectMany(state => state)];
        return new Mixtures(
            all[0].Means.Length,
            Array.ConvertAll(states, state => state.Length),
            Array.ConvertAll(all, gaussian => MathF.Log(gaussian.Weight)),
            [.. all.SelectMany(gaussian => gaussian.Means)],
            [.. all.SelectMany(gaussian => gaussian.Variances).Select(variance => -MathF.Log(variance) / 2)]);
    }

    /// <summary>Checks that they can be quantised.</summary>
    public Mixtures Checked()
    {
        Require.Within(Dimensions, 1, GmmSet.MaxDimensions, "number of features");
        Require.That(LogWeights.Length <= GmmSet.MaxGaussians, "number of Gaussians");
        Require.That(LogPrecisions.All(value => Math.Abs(value) <= LargestLogPrecision), "precisions");
        RequireNumbers(LogWeights, Means);
        return this;
    }

    public void Write(SectionWriter file)
    {
        file.Int(Dimensions);
        file.Array(ComponentCounts);
        file.Array(LogWeights);
        file.Array(Means);
        file.Array(LogPrecisions);
    }

    /// <summary>A copy of each state's Gaussians, as <see cref="Of"/> takes them.</summary>
    public Gaussian[][] ToGaussians()
    {
        Gaussian[] all =
        [
            .. LogWeights.Select((logWeight, i) => new Gaussian(
                MathF.Exp(logWeight), Means[ValuesOf(i)], Array.ConvertAll(Precisions[ValuesOf(i)], p => 1 / (p * p)))),
        ];
        return [.. _firstComponents.Zip(ComponentCounts, (first, count) => all[first..(first + count)])];
    }

    public (int First, int Count) ComponentsOf(int state) => (_firstComponents[state], ComponentCounts[state]);

    /// <summary>Where a component's means or precisions are.</summary>
    public Range ValuesOf(int component) => (component * Dimensions)..((component + 1) * Dimensions);

    /// <summary>Brings what is derived up to date with the weights, means and log precisions.</summary>
    public void Refresh()
    {
        TensorPrimitives.Exp<float>(LogPrecisions, Precisions);
        for (int component = 0; component < LogPeaks.Length; component++)
        {
            LogPeaks[component] =
                LogWeights[component] + TensorPrimitives.Sum<float>(LogPrecisions.AsSpan(ValuesOf(component)));
        }
    }

    /// <summary>Writes a state's log likelihood in every frame to its row of <paramref name="scores"/>.</summary>
    public void Score(int state, FeatureMatrix features, FeatureMatrix scores) =>
        Score(state, features, scores.Values[(state * scores.Stride)..]);

    /// <summary>The same into a row of its own, as long as the features' stride.</summary>
    public void Score(int state, FeatureMatrix features, Span<float> row)
    {
        (int first, int count) = ComponentsOf(state);
        int lanes = Vector512<float>.Count;
        Span<float> own = stackalloc float[count * FeatureMatrix.BlockLength];
        for (int start = 0; start < features.Stride; start += FeatureMatrix.BlockLength)
        {
            for (int i = 0; i < count; i++)
            {
                ScoreBlock(
                    first + i, features.Values[start..], features.Stride, own[(i * FeatureMatrix.BlockLength)..]);
            }

            for (int offset = 0; offset < FeatureMatrix.BlockLength; offset += lanes)
            {
                LogSum(own[offset..], count).CopyTo(row[(start + offset)..]);
            }
        }
    }

    private static Vector512<float> LogSum(ReadOnlySpan<float> blocks, int count)
    {
        var highest = Vector512.Create(float.MinValue);
        for (int i = 0; i < count; i++)
        {
            highest = Vector512.MaxNative(highest, Vector512.Create(blocks[(i * FeatureMatrix.BlockLength)..]));
        }

        Vector512<float> sum = Vector512<float>.Zero;
        for (int i = 0; i < count; i++)
        {
            sum += NegativeExp(highest - Vector512.Create(blocks[(i * FeatureMatrix.BlockLength)..]));
        }

        return highest + Vector512.Log(sum);
    }

    /// <summary>
    /// exp(−x) to within 10⁻⁴, for x that is not negative: a short series for exp(−x / 32), squared five times. The
    /// library's Exp works in double precision, and would take a quarter of the scoring time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> NegativeExp(Vector512<float> x)
    {
        Vector512<float> t = Vector512.MinNative(x, Vector512.Create(20f)) * (-1f / 32);
        Vector512<float> y = Vector512.MultiplyAddEstimate(t, Vector512.Create(1f / 6), Vector512.Create(0.5f));
        y = Vector512.MultiplyAddEstimate(y, t, Vector512<float>.One);
        y = Vector512.MultiplyAddEstimate(y, t, Vector512<float>.One);
        y *= y;
        y *= y;
        y *= y;
        y *= y;
        return y * y;
    }

    /// <summary>One Gaussian in one block of frames. Training spends most of its time here.</summary>
    private void ScoreBlock(int component, ReadOnlySpan<float> rows, int stride, Span<float> scores)
    {
        ReadOnlySpan<float> means = Means.AsSpan(component * Dimensions, Dimensions);
        ReadOnlySpan<float> precisions = Precisions.AsSpan(component * Dimensions, Dimensions);
        Vector512<float> a = default, b = default, c = default, d = default;
        for (int row = 0; row < means.Length; row++)
        {
            ReadOnlySpan<float> block = rows.Slice(row * stride, FeatureMatrix.BlockLength);
            var scale = Vector512.Create(precisions[row]);
            var offset = Vector512.Create(-means[row] * precisions[row]);
            a = AddSquare(a, Vector512.MultiplyAddEstimate(Vector512.Create(block), scale, offset));
            b = AddSquare(b, Vector512.MultiplyAddEstimate(Vector512.Create(block[16..]), scale, offset));
            c = AddSquare(c, Vector512.MultiplyAddEstimate(Vector512.Create(block[32..]), scale, offset));
            d = AddSquare(d, Vector512.MultiplyAddEstimate(Vector512.Create(block[48..]), scale, offset));
        }

        var peak = Vector512.Create(LogPeaks[component]);
        (peak - a * 0.5f).CopyTo(scores);
        (peak - b * 0.5f).CopyTo(scores[16..]);
        (peak - c * 0.5f).CopyTo(scores[32..]);
        (peak - d * 0.5f).CopyTo(scores[48..]);

        static Vector512<float> AddSquare(Vector512<float> sum, Vector512<float> z) =>
            Vector512.MultiplyAddEstimate(z, z, sum);
    }
}
