using Earshot.FixedPoint;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.FixedPoint;

public class LogMathTests
{
    private static readonly LogMath Tabled = ModelTables.Math;

    [Fact]
    public void Exp_is_within_half_a_percent_at_any_scale() => Assert.All(
        from xQ8 in Enumerable.Range(-10_000, 20_000) from bits in (int[])[-4, 20, 45] select (xQ8, bits),
        each =>
        {
            double expected = Math.Exp(each.xQ8 / 256.0) * Math.Pow(2, each.bits);
            int value = Inputs.Gaussians.FrontEnd.Math.Exp(each.xQ8, each.bits);
            Assert.InRange(
                value, Math.Min(0.995 * expected - 1, 0.495 * (1 << 30)), Math.Min(1.005 * expected, 1 << 30));
        });

    [Fact]
    public void Log_is_right_at_both_ends_of_every_step_of_every_octave()
    {
        var errors = new Errors();
        for (int exponent = 0; exponent < 64; exponent++)
        {
            for (UInt128 mantissa = 256; mantissa < 512; mantissa++)
            {
                foreach (ulong value in
                    new[] { (ulong)(mantissa << exponent >> 8), (ulong)((((mantissa + 1) << exponent) - 1) >> 8) })
                {
                    errors.Add(Tabled.LogQ8(value, 0) / 256.0 - Math.Log(value));
                    errors.Add(Tabled.LogQ8(value, 68) / 256.0 - Math.Log(Math.ScaleB(value, -68)));
                }
            }
        }

        errors.AssertWithin(rms: 0.002, worst: 0.0042);
    }

    [Fact]
    public void Log_of_zero_is_log_of_one() => Assert.Equal(Tabled.LogQ8(1, 10), Tabled.LogQ8(0, 10));

    [Fact]
    public void Exp_is_rounded_correctly_everywhere_and_ends_at_zero()
    {
        Sweep(0, 8192, x => Tabled.NegativeExpQ15(x) - 32768 * Math.Exp(-x / 256.0)).AssertWithin(rms: 0.3, worst: 0.5);
        Assert.Equal(0, Tabled.NegativeExpQ15(int.MaxValue));
    }

    [Fact]
    public void Log_add_is_right_for_every_difference() =>
        Sweep(-8192, 8192, x =>
            Tabled.AddQ8(300, 300 + x) / 256.0 - Math.Log(Math.Exp(300 / 256.0) + Math.Exp((300 + x) / 256.0)))
            .AssertWithin(rms: 0.002, worst: 0.01);

    [Fact]
    public void Log_subtract_is_right_everywhere() =>
        Sweep(0, short.MaxValue, x => Tabled.LogSubtractQ8.At(x) / 256.0 + Math.Log(1 - Math.Exp(-x / 256.0) / 2))
            .AssertWithin(rms: 0.002, worst: 0.031);

    [Fact]
    public void Share_is_right_everywhere() =>
        Sweep(0, short.MaxValue, x => Tabled.ShareQ8.At(x) / 256.0 - 1 / (1 + Math.Exp(x / 256.0)))
            .AssertWithin(rms: 0.001, worst: 0.005);

    [Fact]
    public void Grid_cost_is_right_for_every_width_that_the_integral_can_have() =>
        Sweep(0, 6 * 256, x => ModelTables.GridCostQ7.At(x) / 128.0 - Math.Log(11 / (3 + x / 256.0)))
            .AssertWithin(rms: 0.004, worst: 0.01);

    [Fact]
    public void Sigmoid_is_right_everywhere() =>
        Sweep(-8192, 8192, x => Tabled.SigmoidQ15(x) - 32768 / (1 + Math.Exp(-x / 256.0)))
            .AssertWithin(rms: 0.6, worst: 1.5);

    [Fact]
    public void Costs_combine_as_their_probabilities_add()
    {
        var random = new Random(1);
        Sweep(1, 200, count =>
        {
            int[] costsQ8 = [.. Enumerable.Range(0, count).Select(_ => random.Next(-3000, 3000))];
            return Tabled.CombineCostsQ8(costsQ8) / 256.0 + Math.Log(costsQ8.Sum(cost => Math.Exp(-cost / 256.0)));
        }).AssertWithin(rms: 0.002, worst: 0.005);
    }

    private static Errors Sweep(int first, int last, Func<int, double> errorAt)
    {
        var errors = new Errors();
        for (int x = first; x <= last; x++)
        {
            errors.Add(errorAt(x));
        }

        return errors;
    }
}
