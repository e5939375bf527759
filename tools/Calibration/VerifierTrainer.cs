using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.FixedPoint;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Masters;
using Earshot.Tools.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Earshot.Tools.Calibration;

/// <summary>A <see cref="WordWindow"/> and the class of what it truly holds.</summary>
internal sealed record LabelledWindow(short[] Values, int Class);

/// <summary>Teaches a network to classify windows, by stochastic gradient ascent on their log probability.</summary>
internal static class VerifierTrainer
{
    private const int BatchSize = 128;
    private const int FewestSteps = 200;
    private const int FewestStepsTaught = 50;

    /// <summary>More passes over the same windows learn them by heart.</summary>
    private const int Passes = 16;

    private const float Rate = 0.004f;
    private const float WeightDecay = 0.1f;

    // Each time a window is shown, it has another tempo, another place and another channel, in deviations.
    private const double LargestTempoChange = 1.22;
    private const double LargestShiftRows = 4;
    private const double ChannelDeviation = 0.15;

    /// <summary>Four convolutions that span 56 rows in all, with random weights that keep the signal's size.</summary>
    public static VerifierNetwork Untrained(int wordCount, int seed)
    {
        LayerShape[] shapes = LayerShape.Chain(
            [(4, 2, 64), (3, 2, 64), (5, 2, 64), (5, 1, 96), (1, 1, wordCount + NeuralVerifierModel.FillerCount)]);
        var network = new VerifierNetwork(shapes, new float[VerifierNetwork.ParameterCount(shapes)]);
        var random = new Random(seed);
        for (int layer = 0; layer < shapes.Length; layer++)
        {
            foreach (ref float weight in network.Weights(layer))
            {
                weight = (float)Normal.Sample(random, 0, Math.Sqrt(1.0 / shapes[layer].InputCount));
            }
        }

        return network;
    }

    /// <param name="windows">What it learns from.</param>
    /// <param name="wordCount">The words that it tells apart.</param>
    /// <param name="teacher">A verifier of other words, to start from; null to start afresh.</param>
    /// <param name="seed">Decides the order of the windows.</param>
    /// <param name="progress">Shows the steps.</param>
    public static VerifierNetwork Train(
        LabelledWindow[] windows, int wordCount, VerifierNetwork? teacher, int seed, IProgressDisplay progress)
    {
        int stepCount = Math.Max(
            (int)((long)Passes * windows.Length / BatchSize), teacher is null ? FewestSteps : FewestStepsTaught);
        progress.Begin("Training the verifier", stepCount);
        var scale = InputScale.Of(windows);
        VerifierNetwork network = teacher is null ? Untrained(wordCount, seed) : StartFrom(teacher, wordCount, scale);
        VerifierNetwork transposed = network.Blank();
        var adam = new Adam(network.Parameters.Length);
        NetworkGradient[] workers = Shards.Create(() => new NetworkGradient(network, transposed));
        double[] logProbabilities = new double[BatchSize];
        double loss = 0;
        for (int step = 0; step < stepCount; step++)
        {
            long first = (long)step * BatchSize;
            NetworkGradient.Transpose(network, transposed);
            Shards.Run(workers, BatchSize, (worker, i) =>
            {
                Random random = Shards.RandomFor(seed, first + i);
                LabelledWindow window = random.Pick(windows);
                Vary(window.Values, scale, random, worker.Window);
                logProbabilities[i] = worker.Add(window.Class);
            });

            float rate = Rate * Adam.Pace(step, stepCount, warmUpSteps: stepCount / 10);
            TensorPrimitives.Multiply(network.Parameters, 1 - rate * WeightDecay, network.Parameters);
            adam.Step(Shards.Drain(workers.Select(worker => worker.Sum.Parameters)), rate, network.Parameters);

            loss += (-logProbabilities.Average() - loss) / Math.Min(step + 1, 100);
            progress.Note($"loss {loss:F3}");
            progress.Step();
        }

        scale.FoldInto(network);
        return network;
    }

    /// <summary>The teacher's convolutions, under a last layer that knows nothing yet.</summary>
    private static VerifierNetwork StartFrom(VerifierNetwork teacher, int wordCount, InputScale scale)
    {
        LayerShape[] shapes = [.. teacher.Shapes];
        shapes[^1] = shapes[^1] with { Width = wordCount + NeuralVerifierModel.FillerCount };
        var network = new VerifierNetwork(shapes, new float[VerifierNetwork.ParameterCount(shapes)]);
        Array.Copy(teacher.Parameters, network.Parameters, VerifierNetwork.ParameterCount(shapes[..^1]));
        scale.UnfoldFrom(network);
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
        public void FoldInto(VerifierNetwork network)
        {
            Span<float> biases = network.Biases(0);
            for (int input = 0; input < network.Shapes[0].InputCount; input++)
            {
                Span<float> weights = network.Weights(0).Slice(input * biases.Length, biases.Length);
                TensorPrimitives.MultiplyAdd(weights, Offsets[input % WordWindow.Width], biases, biases);
                TensorPrimitives.Multiply(weights, Gains[input % WordWindow.Width] * Fixed.OneQ8, weights);
            }
        }

        /// <summary>The inverse of <see cref="FoldInto"/>.</summary>
        public void UnfoldFrom(VerifierNetwork network)
        {
            Span<float> biases = network.Biases(0);
            for (int input = 0; input < network.Shapes[0].InputCount; input++)
            {
                Span<float> weights = network.Weights(0).Slice(input * biases.Length, biases.Length);
                TensorPrimitives.Divide(weights, Gains[input % WordWindow.Width] * Fixed.OneQ8, weights);
                TensorPrimitives.MultiplyAdd(weights, -Offsets[input % WordWindow.Width], biases, biases);
            }
        }
    }
}
