using Earshot.Host.Benchmarking;

namespace Earshot.Tests.Unit.Host.Benchmarking;

public sealed class HistogramTests
{
    [Fact]
    public void A_percentile_is_at_most_a_64th_too_high_and_the_worst_is_exact()
    {
        var random = new Random(1);
        long[] values = [.. Enumerable.Range(0, 999).Select(_ => random.NextInt64() >> random.Next(1, 63)).Order()];
        var histogram = new Histogram();
        Array.ForEach(values, histogram.Add);

        for (int percent = 1; percent < 100; percent++)
        {
            double exact = values[(int)Math.Ceiling(values.Length * percent / 100.0) - 1];
            Assert.InRange(histogram.Percentile(percent)!.Value, exact, exact * 65 / 64);
        }

        Assert.Equal(values[^1], histogram.Percentile(100));
    }
}
