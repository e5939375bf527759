using Earshot.Nnet;
using MathNet.Numerics.Statistics;

namespace Earshot.Tests.Unit.Core.Nnet;

public class LayerNormTests
{
    [Theory]
    [InlineData(8)]
    [InlineData(128)]
    [InlineData(LayerNorm.MaxWidth)]
    public void It_follows_the_exact_one_to_within_the_rounding_of_its_input(int width)
    {
        var random = new Random(width);
        for (double range = 16; range <= LayerNorm.InputLimit; range *= 1.1)
        {
            short[] input = random.Shorts(width, -(int)range / 2, (int)range);
            (double mean, double deviation) = (Values(input).Mean(), Values(input).PopulationStandardDeviation());

            Assert.All(
                Normalize(input).Zip(input),
                own => Assert.Equal((own.Second - mean) / deviation, own.First, 1.1 / deviation + 0.001));
        }
    }

    [Fact]
    public void The_widest_outlier_overflows_nothing()
    {
        short[] input = Signals.Make(LayerNorm.MaxWidth, i => i == 0 ? LayerNorm.InputLimit : -LayerNorm.InputLimit);

        Assert.Equal(Math.Sqrt(LayerNorm.MaxWidth - 1), Normalize(input)[0], 0.002);
    }

    [Fact]
    public void A_constant_gives_zeros() => Assert.Equal(new double[16], Normalize(Signals.Make(16, _ => -777)));

    private static double[] Values(short[] values) => Array.ConvertAll(values, value => (double)value);

    private static double[] Normalize(short[] input)
    {
        short[] output = new short[input.Length];
        LayerNorm.Apply(input, output);
        return Array.ConvertAll(output, value => Math.ScaleB(value, -LayerNorm.OutputBits));
    }
}
