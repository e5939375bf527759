using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.FixedPoint;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Nnet;
using Earshot.Tools.Optimization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Earshot.Tools.Calibration;

/// <summary>A <see cref="WordWindow"/> and the class of what it truly holds.</summary>
internal sealed record LabelledWindow(short[] Values, int Class);

/// <summary>Cross-entropy training of the verifier's network, on labelled windows.</summary>
internal static class VerifierTrainer
{
    private const int BatchSize = 128;
    private const int FewestSteps = 200;
    private const int FewestStepsSeeded = 50;

    /// <summary>
    /// From so many windows on, a deeper network makes a seventh fewer errors on speakers set aside. It takes five
    /// times as long to train, and nearly three times as long to run.
    /// </summary>
    private const int AmpleWindows = 200_000;

    private const float Rate = 0.004f;
    private const float WeightDecay = 0.1f;

    // Each time a window is shown, it has another tempo, another place and another channel, in deviations.
    private const double LargestTempoChange = 1.22;
    private const double LargestShiftRows = 4;
    private const double ChannelDeviation = 0.15;

    private const int MaskCount = 2;

    /// <summary>Four convolutions that span 56 rows in all. More passes learn the windows by heart.</summary>
    private static readonly Architecture Usual =
        new([(4, 2, 64), (3, 2, 64), (5, 2, 64), (5, 1, 96)], Passes: 16, LongestMaskRows: 0);

    private static readonly Architecture Deep = new(
        [(4, 2, 80), (3, 1, 80), (3, 2, 80), (3, 1, 80), (3, 2, 80), (5, 1, 120)], Passes: 28, LongestMaskRows: 8);

    public static FloatNetwork Untrained(int wordCount, int seed) => Untrained(Usual, wordCount, seed);

    /// <param name="seedVerifier">A verifier of other words, to start from; null to start afresh.</param>
    public static FloatNetwork Train(
        LabelledWindow[] windows, int wordCount, FloatNetwork? seedVerifier, int seed, IProgressDisplay progress)
    {
        Architecture architecture = seedVerifier is null && windows.Length >= AmpleWindows ? Deep : Usual;
        int stepCount = Math.Max(
            (int)((long)architecture.Passes * windows.Length / BatchSize),
            seedVerifier is null ? FewestSteps : FewestStepsSeeded);
        progress.Begin("Training the verifier", stepCount);
        var scale = InputScale.Of(windows);
        FloatNetwork network =
            seedVerifier is null ? Untrained(architecture, wordCount, seed) : StartFrom(seedVerifier, wordCount, scale);
        var adam = new Adam(network.Parameters, Rate, WeightDecay);
        Worker[] workers = Shards.Create(() => new Worker(new(network), new(network.Shapes)));
        Minibatch<Worker> Draw(int step)
        {
            network.Refresh();
            return new(
                BatchSize,
                (worker, i) =>
                {
                    Random random = Shards.RandomFor(seed, (long)step * BatchSize + i);
                    LabelledWindow window = random.Pick(windows);
                    Vary(window.Values, scale, random, worker.Passes.Input);
                    Mask(architecture.LongestMaskRows, random, worker.Passes.Input);
                    return Accumulate(worker.Passes, window.Class, worker.Sums);
                },
                factor => adam.Step(Shards.Drain(workers.Select(worker => worker.Sums.Parameters)), factor));
        }

        Optimizer.Run(new CosineSchedule(stepCount, WarmUpSteps: stepCount / 10), workers, Draw, progress);
        scale.FoldInto(network.Layers[0]);
        return network;
    }

    /// <summary>Returns the log softmax of the input's class, and adds its gradient to the sums.</summary>
    public static double Accumulate(Backpropagation passes, int rightClass, FloatNetwork sums)
    {
        ReadOnlySpan<float> logits = passes.Forward();
        Span<float> gradient = passes.OutputGradient;
        TensorPrimitives.Subtract(logits, TensorPrimitives.Max(logits), gradient);
        double rightLogit = gradient[rightClass];
        TensorPrimitives.Exp(gradient, gradient);
        float total = TensorPrimitives.Sum<float>(gradient);
        TensorPrimitives.Divide(gradient, -total, gradient);
        gradient[rightClass] += 1;
        passes.Accumulate(sums);
        return rightLogit - Math.Log(total);
    }

    /// <summary>Its random weights keep the signal's size.</summary>
    private static FloatNetwork Untrained(Architecture architecture, int wordCount, int seed)
    {
        LayerShape[] shapes =
            LayerShape.Chain([.. architecture.Convolutions, (1, 1, wordCount + NeuralVerifierModel.FillerCount)]);
        var network = new FloatNetwork(shapes);
        network.Initialize(shapes.Length, gain: 1, new Random(seed));
        return network;
    }

    /// <summary>The seed's convolutions, under a last layer that knows nothing yet.</summary>
    private static FloatNetwork StartFrom(FloatNetwork seedVerifier, int wordCount, InputScale scale)
    {
        LayerShape[] shapes = [.. seedVerifier.Shapes];
        shapes[^1] = shapes[^1] with { Width = wordCount + NeuralVerifierModel.FillerCount };
        var network = new FloatNetwork(shapes);
        FloatLayer last = seedVerifier.Layers[^1];
        seedVerifier.Parameters.AsSpan(..^(last.Weights.Length + last.Biases.Length)).CopyTo(network.Parameters);
        scale.Inverse().FoldInto(network.Layers[0]);
        return network;
    }

    private static void Vary(short[] window, InputScale scale, Random random, Span<float> varied)
    {
        const int Middle = WordWindow.RowCount / 2;
        double tempo = random.BetweenOctaves(1 / LargestTempoChange, LargestTempoChange);
        double centre = Middle + random.Between(-LargestShiftRows, LargestShiftRows);
        Span<float> offsets = stackalloc float[WordWindow.Width];
        for (int column = 0; column < offsets.Length; column++)
        {
            offsets[column] = scale.Offsets[column] + (float)Normal.Sample(random, 0, ChannelDeviation);
        }

        for (int row = 0; row < WordWindow.RowCount; row++)
        {
            int source = Math.Clamp((int)Math.Round(centre + (row - Middle) * tempo), 0, WordWindow.RowCount - 1);
            for (int column = 0; column < WordWindow.Width; column++)
            {
                varied[row * WordWindow.Width + column] =
                    window[source * WordWindow.Width + column] * scale.Gains[column] + offsets[column];
            }
        }
    }

    /// <summary>Time masking, as in SpecAugment: some stretches of rows become the mean row.</summary>
    private static void Mask(int longestRows, Random random, Span<float> window)
    {
        for (int mask = 0; mask < MaskCount; mask++)
        {
            int rows = random.Next(longestRows + 1), first = random.Next(WordWindow.RowCount - rows + 1);
            window.Slice(first * WordWindow.Width, rows * WordWindow.Width).Clear();
        }
    }

    private sealed record Architecture(
        (int Span, int Stride, int Width)[] Convolutions, int Passes, int LongestMaskRows);

    private sealed record Worker(Backpropagation Passes, FloatNetwork Sums);

    /// <summary>Gives each column of the windows a mean of 0 and a deviation of 1.</summary>
    private sealed record InputScale(float[] Gains, float[] Offsets)
    {
        private const int SampleSize = 2000;

        /// <summary>A column that hardly moves is not blown up, or its weights would take all the 8 bits.</summary>
        private const double LowestDeviation = Fixed.OneQ8 / 2;

        public static InputScale Of(LabelledWindow[] windows)
        {
            var scale = new InputScale(new float[WordWindow.Width], new float[WordWindow.Width]);
            for (int column = 0; column < WordWindow.Width; column++)
            {
                (double mean, double deviation) = windows.Take(SampleSize)
                    .SelectMany(window => window.Values.Where((_, i) => i % WordWindow.Width == column))
                    .Select(value => (double)value)
                    .MeanStandardDeviation();
                scale.Gains[column] = (float)(1 / Math.Max(deviation, LowestDeviation));
                scale.Offsets[column] = (float)-mean * scale.Gains[column];
            }

            return scale;
        }

        /// <summary>Makes the first layer do the scaling itself.</summary>
        public void FoldInto(FloatLayer first)
        {
            Span<float> biases = first.Biases;
            for (int input = 0; input < first.Shape.InputCount; input++)
            {
                Span<float> weights = first.Weights.Slice(input * biases.Length, biases.Length);
                TensorPrimitives.MultiplyAdd(weights, Offsets[input % WordWindow.Width], biases, biases);
                TensorPrimitives.Multiply(weights, Gains[input % WordWindow.Width] * Fixed.OneQ8, weights);
            }
        }

        /// <summary>The scale that, folded into a layer, takes this one out of it again.</summary>
        public InputScale Inverse() => new(
            Array.ConvertAll(Gains, gain => 1 / (gain * Fixed.OneQ8) / Fixed.OneQ8),
            [.. Offsets.Zip(Gains, (offset, gain) => -offset / (gain * Fixed.OneQ8))]);
    }
}
