using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Nnet;
using Earshot.Serialization;
using Earshot.Tools;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Tools.Quantization;

public class NetworkQuantizerTests
{
    [Fact]
    public void Each_channel_keeps_eight_bits_of_its_own_range()
    {
        var random = new Random(1);
        var layer = new FloatLinear(
            [.. Enumerable.Range(0, 8 * 64).Select(i => (float)Math.ScaleB(random.Gaussian(), -(i / 64)))],
            new float[8]);

        Int8Linear quantized = NetworkQuantizer.QuantizeOutput(layer, new Rounder());

        FloatLinear restored = NetworkQuantizer.RestoreOutput(quantized);
        Assert.All(Enumerable.Range(0, 8), row => Assert.InRange(
            TensorPrimitives.Distance<float>(layer.Row(row), restored.Row(row))
            / TensorPrimitives.Norm<float>(layer.Row(row)),
            0,
            0.01));
    }

    [Fact]
    public void The_English_network_saturates_nothing_and_survives_a_second_quantisation()
    {
        static byte[] BytesOf(Encoder encoder)
        {
            var file = new SectionWriter(FileKind.Model);
            encoder.Write(file);
            return file.Finish();
        }

        var rounder = new Rounder();
        Encoder once = NetworkQuantizer.Quantize(NetworkMaster.English.Encoder, rounder);

        Assert.Equal(0, rounder.SaturatedCount);
        Assert.Equal(BytesOf(once), BytesOf(NetworkQuantizer.Quantize(NetworkQuantizer.Restore(once), rounder)));
    }
}
