using System.Numerics.Tensors;
using Earshot.Features;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Training;

/// <summary>Linear discriminant analysis of stacked cepstra, with the states as classes.</summary>
/// <param name="Projection">The directions that tell the states apart best.</param>
/// <param name="Basis">
/// All directions, one a row, best first. Within a state each has unit variance, and none is correlated with another.
/// </param>
internal sealed record Discriminant(Projection Projection, Matrix<float> Basis)
{
    /// <summary>Neighbouring frames say much the same, so one in this many is used.</summary>
    private const int FrameStep = 3;

    /// <summary>Pauses are most of the frames, and would otherwise decide every direction.</summary>
    private const int PauseStep = 4 * FrameStep;

    /// <summary>Added to each variance, as a share of it, so that a direction with no data is not blown up.</summary>
    private const double Ridge = 0.002;

    public static Discriminant Fit(Cepstra[] examples, int[][] alignments, int stateCount, int context, int dimensions)
    {
        Moments[] shards = Shards.Create(() => new Moments(stateCount, context));
        Shards.Run(shards, examples.Length, (moments, i) => moments.Add(examples[i], alignments[i], i));

        Vector<double> counts = shards.Select(shard => shard.Counts).Aggregate((a, b) => a + b);
        Matrix<double> sums =
            shards.Select(shard => Matrix<double>.Build.DenseOfRowArrays(shard.Sums)).Aggregate((a, b) => a + b);
        Matrix<double> products =
            shards.Select(shard => Matrix<double>.Build.DenseOfRowArrays(shard.Products)).Aggregate((a, b) => a + b);
        products = (products + products.StrictlyLowerTriangle().Transpose()) / counts.Sum();

        Vector<double> mean = sums.ColumnSums() / counts.Sum();
        Matrix<double> stateMeans = sums.MapIndexed((state, _, sum) => sum / Math.Max(counts[state], 1));
        Matrix<double> explained = sums.TransposeThisAndMultiply(stateMeans) / counts.Sum();
        Matrix<double> within = products - explained;
        within.SetDiagonal(within.Diagonal() * (1 + Ridge) + Ridge);

        Matrix<double> whiten = within.Cholesky().Factor.Inverse();
        Matrix<double> between = (whiten * (explained - mean.OuterProduct(mean))).TransposeAndMultiply(whiten);
        Matrix<double> rising = between.Evd(Symmetricity.Symmetric).EigenVectors.TransposeThisAndMultiply(whiten);
        Matrix<float> basis = Matrix<double>.Build.DenseOfRowVectors(rising.EnumerateRows().Reverse()).ToSingle();

        float[] centre =
            [.. mean.SubVector(context * Frames.CepstrumCount, Frames.CepstrumCount).Select(value => (float)value)];
        float[] weights = basis.SubMatrix(0, dimensions, 0, basis.ColumnCount).ToRowMajorArray();
        return new Discriminant(new Projection(context, centre, weights), basis);
    }

    private sealed class Moments(int stateCount, int context)
    {
        private readonly double[] _stack = new double[Cepstra.StackLength(context)];

        public Vector<double> Counts { get; } = Vector<double>.Build.Dense(stateCount);

        public double[][] Sums { get; } = Rows(stateCount, context);

        /// <summary>Only the lower triangle is filled.</summary>
        public double[][] Products { get; } = Rows(Cepstra.StackLength(context), context);

        public void Add(Cepstra cepstra, int[] states, int phase)
        {
            for (int frame = 0; frame < states.Length; frame++)
            {
                if ((frame + phase) % (states[frame] == Topology.PauseState ? PauseStep : FrameStep) != 0)
                {
                    continue;
                }

                TensorPrimitives.ConvertChecked(cepstra.Stack(frame, context)[.._stack.Length], _stack.AsSpan());
                TensorPrimitives.Divide(_stack, 1 << Cepstra.FractionBits, _stack.AsSpan());
                Counts[states[frame]]++;
                TensorPrimitives.Add<double>(Sums[states[frame]], _stack, Sums[states[frame]]);
                for (int i = 0; i < _stack.Length; i++)
                {
                    Span<double> row = Products[i].AsSpan(0, i + 1);
                    TensorPrimitives.MultiplyAddEstimate(_stack.AsSpan(0, i + 1), _stack[i], row, row);
                }
            }
        }

        private static double[][] Rows(int count, int context) =>
            [.. Enumerable.Range(0, count).Select(_ => new double[Cepstra.StackLength(context)])];
    }
}
