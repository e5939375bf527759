using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Tools.Neural;

/// <summary>
/// The forward pass of a <see cref="FloatEncoder"/> over one utterance, as the device makes it, with what the backward
/// pass needs. Values lie step by step, and the look-ahead's steps come after the utterance's own.
/// </summary>
internal sealed class EncoderPass
{
    private const int Stride = Encoder.StrideBands * NetworkInput.Channels;

    private readonly FloatEncoder _encoder;
    private readonly int _width;
    private readonly List<(Normalized Input, float[] Hidden)> _blocks = [];
    private readonly Normalized _output;
    private readonly float[] _convolved;

    /// <param name="transform">If given, it comes between the input layer and the first block.</param>
    public EncoderPass(FloatEncoder encoder, FeatureFrames features, LogMath math, FloatLinear? transform = null)
    {
        (_encoder, _width) = (encoder, encoder.Width);
        _convolved = Relu(encoder.Convolution.Forward(Unfold(features, math)));
        FirstLayer = encoder.Input.Forward(_convolved);
        float[] residual = transform?.Forward(FirstLayer) ?? FirstLayer;
        foreach ((float[] taps, FloatLinear expand, FloatLinear project) in encoder.Blocks)
        {
            residual = Filter(taps, residual, isBackward: false);
            var input = new Normalized(residual, _width);
            _blocks.Add((input, Relu(expand.Forward(input.Values))));
            TensorPrimitives.Add<float>(residual, project.Forward(_blocks[^1].Hidden), residual);
        }

        _output = new Normalized(residual, _width);
    }

    /// <summary>The outputs of the input layer.</summary>
    public float[] FirstLayer { get; }

    /// <summary>One for each of the utterance's steps.</summary>
    public ReadOnlySpan<float> Embeddings => _output.Values.AsSpan(_encoder.LookAheadSteps * _width);

    /// <summary>From the gradient by the embeddings to that by the first block's input.</summary>
    public float[] Backward(ReadOnlySpan<float> byEmbeddings)
    {
        float[] gradient = _output.Backward([.. new float[_encoder.LookAheadSteps * _width], .. byEmbeddings]);
        foreach ((FloatBlock block, (Normalized input, float[] hidden)) in _encoder.Blocks.Zip(_blocks).Reverse())
        {
            float[] byHidden = Gate(block.Project.Backward(gradient), hidden);
            TensorPrimitives.Add<float>(gradient, input.Backward(block.Expand.Backward(byHidden)), gradient);
            gradient = Filter(block.Taps, gradient, isBackward: true);
        }

        return gradient;
    }

    /// <summary>From the gradient by <see cref="FirstLayer"/> to that by each frame's padded bands, in nats.</summary>
    /// <remarks>The compensated bands move, and the noisy ones with them, as under a correction.</remarks>
    public float[] BandGradient(ReadOnlySpan<float> byFirstLayer, int frameCount)
    {
        float[] byKernels = _encoder.Convolution.Backward(Gate(_encoder.Input.Backward(byFirstLayer), _convolved));
        float[] gradient = new float[frameCount * Frames.BandStride];
        for (int kernel = 0; kernel < byKernels.Length / FloatEncoder.KernelLength; kernel++)
        {
            (int step, int position) = Math.DivRem(kernel, Encoder.PositionCount);
            for (int i = 0; i < Encoder.KernelBands * NetworkInput.WindowFrames; i++)
            {
                (int band, int row) = Math.DivRem(i, NetworkInput.WindowFrames);
                gradient[FrameOf(step, row, frameCount) * Frames.BandStride + position * Encoder.StrideBands + band] +=
                    byKernels[kernel * FloatEncoder.KernelLength + band * NetworkInput.Channels + 2 * row];
            }
        }

        TensorPrimitives.Multiply(gradient, (float)Fixed.OneQ8 / (1 << FloatEncoder.InputBits), gradient);
        return gradient;
    }

    private static int FrameOf(int step, int row, int frameCount) =>
        Math.Clamp((step + 1) * NetworkInput.StepFrames - NetworkInput.WindowFrames + row, 0, frameCount - 1);

    private static float[] Relu(float[] values)
    {
        TensorPrimitives.Max(values, 0, values);
        return values;
    }

    private static float[] Gate(float[] gradient, float[] outputsOfRelu)
    {
        for (int i = 0; i < gradient.Length; i++)
        {
            gradient[i] *= outputsOfRelu[i] > 0 ? 1 : 0;
        }

        return gradient;
    }

    /// <summary>The inputs of the convolution, by step and position.</summary>
    private float[] Unfold(FeatureFrames features, LogMath math)
    {
        int stepCount = NetworkInput.StepsIn(features.FramesReady) + _encoder.LookAheadSteps;
        float[] kernels = new float[stepCount * Encoder.PositionCount * FloatEncoder.KernelLength];
        Span<short> windowQ8 = stackalloc short[NetworkInput.WindowFrames * NetworkInput.RowLength];
        Span<short> stepQ8 = stackalloc short[NetworkInput.StepLength];
        for (int step = 0, at = 0; step < stepCount; step++)
        {
            for (int row = 0; row < NetworkInput.WindowFrames; row++)
            {
                FeatureFrame frame = features[FrameOf(step, row, features.FramesReady)];
                NetworkInput.WriteRow(frame, math, windowQ8[(row * NetworkInput.RowLength)..]);
            }

            NetworkInput.Splice(windowQ8, stepQ8);
            for (int position = 0; position < Encoder.PositionCount; position++, at += FloatEncoder.KernelLength)
            {
                TensorPrimitives.ConvertChecked<short, float>(
                    stepQ8.Slice(position * Stride, FloatEncoder.KernelLength), kernels.AsSpan(at));
            }
        }

        TensorPrimitives.Divide(kernels, 1 << FloatEncoder.InputBits, kernels);
        return kernels;
    }

    /// <summary>The first step stands in for all before it. Backwards, it is the transpose.</summary>
    private float[] Filter(float[] taps, float[] values, bool isBackward)
    {
        float[] results = new float[values.Length];
        for (int late = 0; late < values.Length; late += _width)
        {
            for (int tap = 0; tap < taps.Length; tap += _width)
            {
                int early = Math.Max(late + tap + _width - taps.Length, 0);
                Span<float> sums = results.AsSpan(isBackward ? early : late, _width);
                TensorPrimitives.MultiplyAdd(
                    values.AsSpan(isBackward ? late : early, _width), taps.AsSpan(tap, _width), sums, sums);
            }
        }

        return results;
    }

    /// <summary>Layer normalisation of each step.</summary>
    private sealed class Normalized
    {
        private readonly int _width;
        private readonly float[] _deviations;

        public Normalized(float[] inputs, int width)
        {
            (_width, _deviations, Values) = (width, new float[inputs.Length / width], [.. inputs]);
            for (int step = 0; step < _deviations.Length; step++)
            {
                Span<float> own = Values.AsSpan(step * width, width);
                TensorPrimitives.Subtract(own, TensorPrimitives.Average<float>(own), own);
                _deviations[step] = MathF.Sqrt(TensorPrimitives.SumOfSquares<float>(own) / width + 1e-5f);
                TensorPrimitives.Divide(own, _deviations[step], own);
            }
        }

        public float[] Values { get; }

        /// <summary>In place.</summary>
        public float[] Backward(float[] gradient)
        {
            for (int step = 0; step < _deviations.Length; step++)
            {
                Span<float> own = gradient.AsSpan(step * _width, _width), values = Values.AsSpan(step * _width, _width);
                float along = TensorPrimitives.Dot<float>(own, values) / _width;
                TensorPrimitives.Subtract(own, TensorPrimitives.Average<float>(own), own);
                TensorPrimitives.MultiplyAdd(values, -along, own, own);
                TensorPrimitives.Divide(own, _deviations[step], own);
            }

            return gradient;
        }
    }
}
