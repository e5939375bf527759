using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.FixedPoint;

public class SimdTests
{
    private readonly Random _random = new(1);

    public SimdTests() => Stages.NeedVectors();

    [Fact]
    public void Each_operation_equals_its_plain_form()
    {
        for (int trial = 0; trial < 5000; trial++)
        {
            var left = Vector128.Create(_random.Shorts(8, short.MinValue, short.MaxValue));
            var right = Vector128.Create(_random.Shorts(8, -short.MaxValue, short.MaxValue));
            Assert.Equal(PlainLanes.MultiplyQ15(left, right), Simd.MultiplyQ15(left, right));
            Assert.Equal(PlainLanes.MultiplyPairs(left, right), Simd.MultiplyPairs(left, right));
            Assert.Equal(Vector128.Sum(PlainLanes.MultiplyPairs(right, right)), Vector128.Sum(Simd.Squares(right)));
            Assert.Equal(PlainLanes.Lowest(left), Simd.Lowest(left));
            Assert.Equal(PlainLanes.Zip(left, right), Simd.Zip(left, right));
            Assert.Equal(PlainLanes.Zip(left.AsInt32(), right.AsInt32()), Simd.Zip(left.AsInt32(), right.AsInt32()));
            Assert.Equal(PlainLanes.Zip(left.AsInt64(), right.AsInt64()), Simd.Zip(left.AsInt64(), right.AsInt64()));
            Assert.Equal(Fixed.RoundShift(left[3], 1 + trial % 14), Simd.RoundShift(left, 1 + trial % 14)[3]);
        }
    }

    [Fact]
    public void Reciprocals_and_logarithms_of_deviations_are_close_at_every_input()
    {
        for (int valueQ8 = 0; valueQ8 < 2000; valueQ8++)
        {
            double limited = Math.Clamp(valueQ8, Reciprocal.LowestQ8, Reciprocal.HighestQ8) / 256.0;
            Vector128<short> inversesQ13 = Reciprocal.OfQ13(Simd.All(valueQ8));
            Assert.Equal(1, inversesQ13[0] / 8192.0 * limited, tolerance: 0.0005);
            Assert.Equal(
                Math.Log(limited),
                ModelTables.Math.SmallLogQ8(Simd.All((int)(limited * 256)))[0] / 256.0,
                tolerance: 0.0042);
        }
    }

    [Fact]
    public void Every_curve_equals_its_scalar_form_at_every_input()
    {
        LogMath math = ModelTables.Math;
        foreach (Curve curve in new[] { math.LogAddQ8, math.LogSubtractQ8, math.ShareQ8, ModelTables.GridCostQ7 })
        {
            for (int x = 0; x <= short.MaxValue; x++)
            {
                Assert.Equal(curve.At(x), curve.At(Vector128.CreateSequence((short)(x & -8), (short)1))[x % 8]);
            }
        }
    }

    [Fact]
    public void A_batch_through_a_map_equals_the_scalar_form()
    {
        for (int length = 8; length < 200; length += 8)
        {
            int rowCount = _random.Next(4, 14);
            var batch = new Batch(_random.Next(1, 6), _random.Next(length + 9), rowCount + _random.Next(3));
            short[] weights = _random.Shorts(rowCount * length, -AffineMap.RowLimit / 200, AffineMap.RowLimit / 200);
            short[] inputs = _random.Shorts(5 * (length + 8), -AffineMap.InputLimit, AffineMap.InputLimit);
            var map = new AffineMap(weights, _random.Shorts(rowCount, -3000, 3000), shift: 11, outputLimit: 20000);
            short[] scalar = new short[batch.Count * batch.OutputStep], vector = new short[scalar.Length];
            map.ApplyScalar(inputs, scalar, batch, -10000);
            map.ApplyVector(inputs, vector, batch, -10000);
            Assert.Equal(scalar, vector);
        }
    }
}
