using System.Runtime.Intrinsics;
using Earshot.Arithmetic;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Arithmetic;

public class SimdTests
{
    private readonly Random _random = new(1);

    public SimdTests() => Stages.NeedVectors();

    [Fact]
    public void Multiplying_by_a_fraction_equals_the_scalar_form()
    {
        for (int trial = 0; trial < 5000; trial++)
        {
            short[] fractions = _random.Shorts(8, -short.MaxValue, short.MaxValue);
            short[] narrow = _random.Shorts(8, short.MinValue, short.MaxValue);
            int[] wide = [.. narrow.Select(high => high << 15 | _random.Next(1 << 15))];
            Vector128<short> narrowProducts = Simd.MultiplyQ15(Vector128.Create(narrow), Vector128.Create(fractions));
            Vector128<int> wideProducts =
                Simd.MultiplyQ15(Vector128.Create(wide), Vector128.WidenLower(Vector128.Create(fractions)));
            for (int lane = 0; lane < 4; lane++)
            {
                Assert.Equal(Fixed.MultiplyQ15(narrow[lane], fractions[lane]), narrowProducts[lane]);
                Assert.Equal(Fixed.MultiplyQ15(wide[lane], fractions[lane]), wideProducts[lane]);
            }
        }
    }

    [Fact]
    public void Every_curve_equals_its_scalar_form_at_every_input()
    {
        foreach (Curve curve in
            new[] { Tables.Math.LogAddQ8, Tables.Math.LogSubtractQ8, Tables.Math.ShareQ8, Tables.GridCostQ7 })
        {
            for (int x = 0; x <= short.MaxValue; x++)
            {
                Assert.Equal(curve.At(x), curve.At(Vector128.CreateSequence((short)(x & -8), (short)1))[x % 8]);
            }
        }
    }

    [Fact]
    public void Dot_product_equals_the_scalar_form()
    {
        for (int length = 8; length < 200; length += 8)
        {
            short[] weights = _random.Shorts(4 * length, -AffineMap.RowLimit / 200, AffineMap.RowLimit / 200);
            short[] input = _random.Shorts(length, -AffineMap.InputLimit, AffineMap.InputLimit);
            var map = new AffineMap(weights, new short[4], shift: 1, short.MaxValue);
            Vector128<int> sums = map.DotVector(0, input);
            Assert.All(Enumerable.Range(0, 4), row => Assert.Equal(map.DotScalar(row, input), sums[row]));
        }
    }
}
