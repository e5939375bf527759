using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Trainer.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Earshot.Trainer.Tests.Learning;

public sealed class TorchNetworkTests
{
    public TorchNetworkTests() => LibTorch.Start();

    [Fact]
    public void Training_and_the_tools_compute_the_same_scores()
    {
        const int Steps = 10;
        (NetworkMaster master, short[] samples) =
            (NetworkMaster.English, ToyLanguage.Say("hello lamp on fan off", new Random(1)));
        FeatureFrames features = new FeatureExtractor(master.FrontEnd).Extract(samples);
        var network = new TorchNetwork(master);
        using DisposeScope scope = NewDisposeScope();

        // From the first step that has its whole context.
        Tensor input = empty(network.PastSteps + Steps + network.FutureSteps, NetworkInput.StepLength);
        short[] rowsQ8 = new short[features.FramesReady * NetworkInput.RowLength];
        short[] stepQ8 = new short[NetworkInput.StepLength];
        for (int frame = 0; frame < features.FramesReady; frame++)
        {
            NetworkInput.WriteRow(features[frame], master.FrontEnd.Math, rowsQ8.AsSpan(frame * NetworkInput.RowLength));
        }

        for (int step = 0; step < input.shape[0]; step++)
        {
            int firstFrame = (step + 2) * NetworkInput.StepFrames - NetworkInput.WindowFrames;
            NetworkInput.Splice(rowsQ8.AsSpan(firstFrame * NetworkInput.RowLength), stepQ8);
            System.Numerics.Tensors.TensorPrimitives.ConvertChecked<short, float>(
                stepQ8, TorchNetwork.ValuesOf(input)[(step * stepQ8.Length)..]);
        }

        float[] found = [.. TorchNetwork.ValuesOf(network.Forward(input / (1 << FloatEncoder.InputBits)))];

        float[] expected =
            master.Output.Forward(new EncoderPass(master.Encoder, features, master.FrontEnd.Math).Embeddings
                .Slice((network.PastSteps + 1) * master.Encoder.Width, Steps * master.Encoder.Width));
        Assert.Equal(expected, found, (a, b) => Math.Abs(a - b) < 0.002);
    }

    [Theory]
    [InlineData(16, 40)]
    [InlineData(40, 16)]
    public void Muon_brings_every_singular_value_near_one(int rows, int columns)
    {
        using DisposeScope scope = NewDisposeScope();
        var random = new Random(1);
        Tensor matrix =
            tensor([.. Enumerable.Range(0, rows * columns).Select(i => (float)random.Gaussian() * (1 + i / columns))]);

        Tensor values = linalg.svdvals(Muon.Orthogonalize(matrix.view(rows, columns)).contiguous());

        Assert.All(TorchNetwork.ValuesOf(values).ToArray(), value => Assert.InRange(value, 0.65, 1.25));
    }
}
