using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Tests.Unit.Core.FixedPoint;

public class WideSumsTests
{
    [Fact]
    public void Each_lane_holds_its_own_sum_and_is_rounded_or_limited_as_a_scalar_would_be()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 5000; trial++)
        {
            int size = 1 << random.Next(4, 31), bits = random.Next(14, 32), limit = 1 << random.Next(20, 30);
            Vector128<int>[] v = [.. Enumerable.Range(0, 6).Select(_ =>
                Vector128.Create([.. Enumerable.Range(0, 4).Select(_ => random.Next(-size, size))]))];
            long[] expected = [.. Enumerable.Range(0, 4).Select(
                lane => (long)v[0][lane] * v[1][lane] + (long)v[2][lane] * v[3][lane] - (long)v[4][lane] * v[5][lane])];

            WideSums sums = Simd.SubtractProducts(Simd.AddProducts(Simd.Products(v[0], v[1]), v[2], v[3]), v[4], v[5]);

            Assert.Equal(expected.Aggregate((a, b) => unchecked(a + b)), sums.Total);
            Assert.All(Enumerable.Range(0, 4), lane =>
            {
                Assert.Equal((expected[lane] + (1L << 31)) >> 32, Simd.RoundShift(sums, 32)[lane]);
                Assert.Equal(
                    Math.Clamp((expected[lane] + (1L << (bits - 1))) >> bits, -limit, limit),
                    Simd.RoundShift(sums, bits, limit)[lane]);
            });
        }
    }
}
