namespace Earshot.Tests.Support;

/// <summary>Collects the differences between a stage and its reference.</summary>
internal sealed class Errors
{
    public const double DecibelsPerNat = 4.342944819;

    private readonly List<double> _sizes = [];

    public void Add(double difference) => _sizes.Add(Math.Abs(difference));

    public void AssertWithin(double rms, double worst)
    {
        (double ownRms, double ownWorst) = (Math.Sqrt(_sizes.Average(size => size * size)), _sizes.Max());
        string figures = $"rms {ownRms:G3} (allowed {rms}), worst {ownWorst:G3} (allowed {worst}), over {_sizes.Count}";
        TestContext.Current.TestOutputHelper?.WriteLine(figures);
        Assert.True(ownRms <= rms && ownWorst <= worst, figures);
    }
}
