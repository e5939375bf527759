using System.Numerics.Tensors;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>An <see cref="AffineMap"/> in floating point, to go back through or to fold a transform into.</summary>
internal sealed class LinearMap(AffineMap map)
{
    private readonly float[] _weights = Array.ConvertAll(map.Weights, weight => MathF.ScaleB(weight, -map.Shift));

    public int InputCount => map.InputCount;

    /// <summary>Adds the slopes by a stack of frames to an utterance's, whose ends stand in for more frames.</summary>
    public static void Unstack(ReadOnlySpan<float> stack, int frame, Span<float> cepstrumSlopes)
    {
        const int Width = Frames.CepstrumCount;
        for (int i = 0, context = stack.Length / Width / 2; i <= 2 * context; i++)
        {
            int neighbour = Math.Clamp(frame - context + i, 0, cepstrumSlopes.Length / Width - 1);
            Span<float> own = cepstrumSlopes.Slice(neighbour * Width, Width);
            TensorPrimitives.Add(own, stack.Slice(i * Width, Width), own);
        }
    }

    /// <summary>From the slopes by the outputs to those by the inputs.</summary>
    public float[] Backpropagate(ReadOnlySpan<float> outputSlopes)
    {
        float[] slopes = new float[InputCount];
        for (int row = 0; row < outputSlopes.Length; row++)
        {
            if (outputSlopes[row] != 0)
            {
                TensorPrimitives.MultiplyAdd(
                    _weights.AsSpan(row * InputCount, InputCount), outputSlopes[row], slopes, slopes);
            }
        }

        return slopes;
    }

    /// <summary>The map followed by a transform of its first outputs, as one map.</summary>
    public AffineMap Then(Matrix<double> matrix, Vector<double> offsets)
    {
        Matrix<double> whole = Matrix<double>.Build.DenseIdentity(map.OutputCount);
        whole.SetSubMatrix(0, 0, matrix);
        Matrix<double> weights = whole
            * Matrix<double>.Build.Dense(map.OutputCount, InputCount, (row, i) => _weights[row * InputCount + i]);
        Vector<double> biases = whole * Vector<double>.Build.Dense(map.OutputCount, row => map.Biases[row]);
        return MapQuantizer.Quantize(
            weights.ToRowArrays(),
            [.. biases.Select((bias, row) => bias + (row < offsets.Count ? offsets[row] : 0))],
            outputLimit: map.OutputLimit);
    }
}
