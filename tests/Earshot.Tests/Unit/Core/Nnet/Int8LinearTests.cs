using Earshot.Nnet;

namespace Earshot.Tests.Unit.Core.Nnet;

public class Int8LinearTests
{
    public static TheoryData<int, int, int> Shapes =>
        new() { { 8, 1, 1 }, { 64, 32, 7 }, { 128, 19, 9 }, { Int8Linear.MaxInputs, 16, Int8Linear.MaxShift } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Every_kernel_gives_the_exact_result_whatever_the_input(int inputCount, int outputCount, int shift)
    {
        var random = new Random(inputCount);
        var layer = new Int8Linear(
            Array.ConvertAll(random.Shorts(inputCount * outputCount, -128, 127), weight => (sbyte)weight),
            random.Shorts(outputCount, 0, short.MaxValue),
            random.Shorts(outputCount, short.MinValue, short.MaxValue),
            shift);
        short[] outputs = new short[outputCount];
        for (int bits = 0; bits < 16; bits++)
        {
            short[] input = random.Shorts(inputCount, -(1 << bits), (1 << bits) - 1);
            short[] expected = [.. Enumerable.Range(0, outputCount).Select(row => Exact(layer, input, row))];

            layer.Apply(input, outputs);
            Assert.Equal(expected, outputs);
            Assert.Equal(expected, expected.Select((_, row) => layer.Apply(input, row)));
            Assert.Equal(expected, expected.Select((_, row) => layer.ApplyScalar(input, row)));
            layer.Apply(input, outputs, lowest: 0);
            Assert.Equal(expected.Select(value => Math.Max(value, (short)0)), outputs);
        }
    }

    [Theory]
    [InlineData(short.MinValue, short.MaxValue)]
    [InlineData(short.MaxValue, short.MinValue)]
    public void The_largest_sum_saturates_and_keeps_its_sign(short input, short expected)
    {
        var layer = new Int8Linear(
            [.. Enumerable.Repeat(sbyte.MinValue, 8 * Int8Linear.MaxInputs)],
            [.. Enumerable.Repeat(short.MaxValue, 8)],
            new short[8],
            shift: 1);
        short[] outputs = new short[8];

        layer.Apply([.. Enumerable.Repeat(input, Int8Linear.MaxInputs)], outputs);

        Assert.All(outputs, output => Assert.Equal(expected, output));
    }

    [Fact]
    public void A_row_whose_sum_could_overflow_is_refused() =>
        Assert.Throws<InvalidDataException>(() => new Int8Linear(new sbyte[Int8Linear.MaxInputs + 8], [1], [0], 1));

    private static short Exact(Int8Linear layer, short[] input, int row)
    {
        long sum = input.Select((value, i) => (long)value * layer.Weights[row * input.Length + i]).Sum();
        long scaled = sum * layer.ScalesQ15[row] >> 15;
        return short.CreateSaturating((scaled + (1 << layer.Shift - 1) >> layer.Shift) + layer.Biases[row]);
    }
}
