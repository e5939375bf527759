using Earshot.Confidence;
using Earshot.Tools;
using Earshot.Tools.Calibration;
using Earshot.Tools.Nnet;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Confidence;

public class NeuralVerifierTests
{
    [Fact]
    public void The_integer_network_follows_the_reference()
    {
        var random = new Random(1);
        FloatNetwork network = RandomNetwork(random);
        var verifier =
            (NeuralVerifierModel)RejectionQuantizer.Quantize(network, 0, ConfidencePriors.Usual, new()).Verifier;
        short[] workspace = new short[verifier.WorkspaceLength];
        for (int trial = 0; trial < 10; trial++)
        {
            short[] window = Signals.Make(WordWindow.Length, _ => 1000 * random.Gaussian());
            window.CopyTo(workspace, 0);
            double[] expected = Reference(network, [.. window.Select(valueQ8 => valueQ8 / 256.0)]);
            double[] actual = [.. verifier.ClassifyQ8(workspace).ToArray().Select(scoreQ8 => scoreQ8 / 256.0)];

            Assert.InRange(expected.Max() - expected.Min(), 2, 60);
            Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.15));
        }
    }

    [Fact]
    public void The_trainers_gradient_is_that_of_the_reference()
    {
        const int RightClass = 2;
        var random = new Random(2);
        FloatNetwork network = RandomNetwork(random), sums = new(network.Shapes);
        network.Refresh();
        var passes = new Backpropagation(network);
        float[] window = [.. Enumerable.Range(0, WordWindow.Length).Select(_ => (float)random.Gaussian())];
        window.CopyTo(passes.Input);
        double LogProbability()
        {
            double[] scores = Reference(network, [.. window.Select(value => (double)value)]);
            return scores[RightClass] - Math.Log(scores.Sum(Math.Exp));
        }

        Assert.Equal(LogProbability(), VerifierTrainer.Accumulate(passes, RightClass, sums), tolerance: 1e-4);
        for (int layer = 0; layer < network.Shapes.Length; layer++)
        {
            AssertSteepest(own => own.Layers[layer].Weights);
            AssertSteepest(own => own.Layers[layer].Biases);
        }

        void AssertSteepest(Func<FloatNetwork, Span<float>> part)
        {
            const float Step = 1f / (1 << 16);
            int at = System.Numerics.Tensors.TensorPrimitives.IndexOfMaxMagnitude<float>(part(sums));
            double before = LogProbability();
            part(network)[at] += Step;
            double slope = (LogProbability() - before) / Step;
            part(network)[at] -= Step;
            Assert.InRange(part(sums)[at] / slope, 0.98, 1.02);
        }
    }

    [Theory]
    [InlineData(105, 1, 8)]
    [InlineData(4, 0, 8)]
    [InlineData(4, 5, 8)]
    [InlineData(4, 2, 0)]
    [InlineData(4, 2, 1 << 20)]
    public void A_layer_that_does_not_fit_is_refused(int span, int stride, int width) =>
        Assert.Throws<InvalidDataException>(() => LayerShape.Chain([(span, stride, width), (1, 1, 4)]));

    private static FloatNetwork RandomNetwork(Random random)
    {
        FloatNetwork network = VerifierTrainer.Untrained(wordCount: 5, seed: 1);
        for (int layer = 0; layer < network.Shapes.Length; layer++)
        {
            foreach (ref float bias in network.Layers[layer].Biases)
            {
                bias = (float)(0.2 * random.Gaussian());
            }
        }

        return network;
    }

    private static double[] Reference(FloatNetwork network, double[] window)
    {
        double[][] rows = [.. window.Chunk(WordWindow.Width)];
        int last = network.Shapes.Length - 1;
        for (int layer = 0; layer < last; layer++)
        {
            (int span, int stride) = (network.Shapes[layer].Span, network.Shapes[layer].Stride);
            rows =
            [
                .. from first in Enumerable.Range(0, rows.Length - span + 1)
                   where first % stride == 0
                   let sums = Affine(network, layer, [.. rows[first..(first + span)].SelectMany(row => row)])
                   select sums.Select(sum => Math.Max(sum, 0)).ToArray(),
            ];
        }

        return Affine(network, last, [.. rows[0].Select((_, column) => rows.Max(row => row[column]))]);
    }

    private static double[] Affine(FloatNetwork network, int layer, double[] input)
    {
        double[] sums = [.. network.Layers[layer].Biases.ToArray().Select(bias => (double)bias)];
        Span<float> weights = network.Layers[layer].Weights;
        for (int i = 0; i < weights.Length; i++)
        {
            sums[i % sums.Length] += weights[i] * input[i / sums.Length];
        }

        return sums;
    }
}
