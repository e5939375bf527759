using Earshot.Enhancement;

namespace Earshot.Tests.Unit.Core.Enhancement;

public class SoftClipperTests
{
    private static readonly short[] Ramp =
        Signals.Make(1024, i => i == 1023 ? short.MaxValue : short.MinValue + 64 * i);

    [Fact]
    public void At_every_setting_it_and_its_derivatives_follow_the_double_precision_curve()
    {
        var clipper = new SoftClipper();
        var random = new Random(1);
        for (int step = 0; step < 60; step++)
        {
            (short[] bent, short[] byCeiling, short[] byKnee) =
                ([.. Ramp], new short[Ramp.Length], new short[Ramp.Length]);
            clipper.Apply(bent);
            clipper.Differentiate(Ramp, byCeiling, byKnee);

            (double ceiling, double knee) = (clipper.Ceiling, clipper.KneeQ15 / 32768.0);
            Assert.All(Enumerable.Range(0, Ramp.Length), i =>
            {
                double own = Curve(Ramp[i], ceiling, knee), tolerance = 4 + Math.Min(ceiling, 32768) / 40 / knee / 32;
                Assert.Equal(own, bent[i], tolerance: 3);
                Assert.Equal((Curve(Ramp[i], ceiling * 1.000001, knee) - own) * 1e6, 2 * byCeiling[i], 4 * tolerance);
                Assert.Equal((Curve(Ramp[i], ceiling, knee + 1e-6) - own) * 1e6, 2 * byKnee[i], 4 * tolerance);
            });
            clipper.Adjust(riseQ15: -4000, wideningQ15: random.Next(-8000, 6000));
        }

        Assert.Equal(256, clipper.Ceiling);
    }

    private static double Curve(double sample, double ceiling, double knee)
    {
        double width = 2 * knee * ceiling, inKnee = Math.Clamp(Math.Abs(sample) - (1 - knee) * ceiling, 0, width);
        return Math.CopySign(
            Math.Min(Math.Abs(sample), (1 - knee) * ceiling) + inKnee - inKnee * inKnee / width / 2, sample);
    }
}
