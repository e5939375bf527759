using Earshot.Nnet;

namespace Earshot.Tests.Unit.Core.Nnet;

public class MemoryFilterTests
{
    private const int Width = 16, OneQ12 = 1 << MemoryFilter.TapBits;

    [Fact]
    public void It_carries_its_history_and_starts_as_if_the_first_step_had_always_been()
    {
        // Twice the newest step, less the one two steps before.
        var filter = new MemoryFilter(
            Signals.Make(3 * Width, i => (i / Width) switch { 0 => -OneQ12, 1 => 0, _ => 2 * OneQ12 }), Width);
        short[] history = Signals.Make(3 * Width, _ => 999);

        Assert.Equal([10, 30, 70, 140], ((int[])[10, 20, 40, 80]).Select((input, step) =>
        {
            short[] values = Signals.Make(Width, _ => input);
            filter.Apply(history, values, isFirst: step == 0);
            return (int)Assert.Single(values.Distinct());
        }));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(MemoryFilter.MaxTaps)]
    public void The_vector_kernel_gives_the_plain_ones_bits(int tapCount)
    {
        Stages.NeedVectors();
        var random = new Random(tapCount);
        int limitQ12 = Math.Min(MemoryFilter.ChannelLimitQ12 / tapCount, short.MaxValue);
        var filter = new MemoryFilter(random.Shorts(tapCount * Width, -limitQ12, limitQ12), Width);
        (short[] plain, short[] vector) = (new short[Width], new short[Width]);
        for (int limit = LayerNorm.InputLimit; limit > 0; limit /= 2)
        {
            short[] history = random.Shorts(tapCount * Width, -limit, limit);
            filter.FilterScalar(history, plain);
            filter.FilterVector(history, vector);
            Assert.Equal(plain, vector);
        }
    }

    [Fact]
    public void Taps_whose_sum_could_overflow_are_refused() =>
        Assert.Throws<InvalidDataException>(
            () => new MemoryFilter(Signals.Make(4 * Width, _ => short.MinValue), Width));
}
