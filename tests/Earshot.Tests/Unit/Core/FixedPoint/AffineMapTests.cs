using Earshot.FixedPoint;

namespace Earshot.Tests.Unit.Core.FixedPoint;

public class AffineMapTests
{
    [Theory]
    [InlineData(1, 100)]
    [InlineData(AffineMap.MaxShift, 100)]
    [InlineData(AffineMap.MaxShift, 127)]
    public void The_heaviest_row_saturates_and_does_not_wrap(int shift, int limit)
    {
        var map = new AffineMap([.. Enumerable.Repeat((short)(AffineMap.RowLimit / 8), 8)], [5], shift, limit);
        short[] output = new short[1];
        map.Apply([.. Enumerable.Repeat((short)AffineMap.InputLimit, 8)], output);
        Assert.Equal(limit, output[0]);
    }

    [Fact]
    public void A_row_that_could_overflow_is_refused() =>
        Assert.Throws<InvalidDataException>(() =>
            new AffineMap([.. Enumerable.Repeat(short.MinValue, 8)], [0], 1, 100));
}
