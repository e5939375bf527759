using Earshot.Nnet;

namespace Earshot.Tests.Unit.Core.Nnet;

public class Int8LinearTests
{
    public static TheoryData<int, int, int> Shapes =>
        new() { { 8, 1, 1 }, { 64, 32, 7 }, { 128, 19, 9 }, { Int8Linear.MaxInputs, 16, Requantizer.MaxShift } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Every_kernel_gives_the_exact_result_whatever_the_input(int inputCount, int outputCount, int shift)
    {
        var random = new Random(inputCount);
        Int8Linear layer = RandomLayer(random, inputCount, outputCount, shift);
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
    [InlineData(8, 8)]
    [InlineData(256, 128)]
    [InlineData(Int8Linear.MaxInputs, 56)]
    public void The_kernels_for_sparse_inputs_give_the_same_however_many_are_zero(int inputCount, int outputCount)
    {
        var random = new Random(inputCount);
        Int8Linear dense = RandomLayer(random, inputCount, outputCount, shift: 10);
        var sparse = SparseInputLinear.Of(dense);
        (short[] input, short[] outputs) = (new short[inputCount], new short[outputCount]);
        foreach (int place in Enumerable.Range(0, inputCount).OrderBy(_ => random.Next()).Append(0))
        {
            short[] expected = [.. Enumerable.Range(0, outputCount).Select(row => Exact(dense, input, row))];

            sparse.Apply(input, outputs);
            Assert.Equal(expected, outputs);
            outputs.AsSpan().Clear();
            sparse.ApplyScalar(input, outputs);
            Assert.Equal(expected, outputs);
            input[place] = (short)(random.Next(short.MinValue, short.MaxValue) | 1);
        }

        Assert.Equal(dense.Weights, sparse.ToDense().Weights);
    }

    [Theory]
    [InlineData(short.MinValue, short.MaxValue)]
    [InlineData(short.MaxValue, short.MinValue)]
    public void The_largest_sum_saturates_and_keeps_its_sign(short input, short expected)
    {
        var layer = new Int8Linear(
            [.. Enumerable.Repeat(sbyte.MinValue, 8 * Int8Linear.MaxInputs)],
            new Requantizer([.. Enumerable.Repeat(short.MaxValue, 8)], new short[8], shift: 1));
        (short[] inputs, short[] outputs) = ([.. Enumerable.Repeat(input, Int8Linear.MaxInputs)], new short[16]);

        layer.Apply(inputs, outputs);
        SparseInputLinear.Of(layer).Apply(inputs, outputs.AsSpan(8));

        Assert.All(outputs, output => Assert.Equal(expected, output));
    }

    [Fact]
    public void A_layer_whose_sums_could_overflow_is_refused()
    {
        sbyte[] weights = new sbyte[8 * (Int8Linear.MaxInputs + 8)];
        var requantizer = new Requantizer(new short[8], new short[8], shift: 1);

        Assert.Throws<InvalidDataException>(() => new Int8Linear(weights, requantizer));
        Assert.Throws<InvalidDataException>(() => new SparseInputLinear(weights, requantizer));
    }

    private static Int8Linear RandomLayer(Random random, int inputCount, int outputCount, int shift) => new(
        Array.ConvertAll(random.Shorts(inputCount * outputCount, -128, 127), weight => (sbyte)weight),
        new Requantizer(
            random.Shorts(outputCount, 0, short.MaxValue),
            random.Shorts(outputCount, short.MinValue, short.MaxValue),
            shift));

    private static short Exact(Int8Linear layer, short[] input, int row)
    {
        long sum = input.Select((value, i) => (long)value * layer.Weights[row * input.Length + i]).Sum();
        Requantizer channels = layer.Requantizer;
        long scaled = sum * channels.ScalesQ15[row] >> 15;
        return short.CreateSaturating((scaled + (1 << channels.Shift - 1) >> channels.Shift) + channels.Biases[row]);
    }
}
