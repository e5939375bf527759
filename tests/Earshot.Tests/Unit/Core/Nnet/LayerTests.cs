using Earshot.FixedPoint;
using Earshot.Nnet;

namespace Earshot.Tests.Unit.Core.Nnet;

public class LayerTests
{
    /// <summary>Four rows of four values, of which only the first varies.</summary>
    private static readonly short[] Rows = [1, 0, 0, 0, 5, 0, 0, 0, 2, 0, 0, 0, 9, 0, 0, 0];

    /// <summary>From two rows to the rise of the first value, and its fall.</summary>
    private static readonly AffineMap Change =
        new([-2, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, -2, 0, 0, 0], [0, 0], shift: 1, AffineMap.InputLimit);

    [Theory]
    [InlineData(4, false, false, new short[] { 4, -4, -3, 3, 7, -7 })]
    [InlineData(8, false, false, new short[] { 4, -4, 7, -7 })]
    [InlineData(4, true, false, new short[] { 4, 0, 0, 3, 7, 0 })]
    [InlineData(4, true, true, new short[] { 7, 3 })]
    public void A_layer_strides_over_its_rows_and_rectifies_and_pools_them(
        int inputStep, bool hasRelu, bool hasMaxPool, short[] expected)
    {
        short[] workspace = [.. Rows, .. new short[6]];

        Assert.Equal(expected, Layer.Forward([new(Change, inputStep, hasRelu, hasMaxPool)], workspace, Rows.Length));
    }
}
