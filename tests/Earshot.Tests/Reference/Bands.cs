namespace Earshot.Tests.Reference;

/// <summary>Log-mel bands in double precision, in nats.</summary>
internal static class Bands
{
    public static double[] Each(Func<int, double> valueOf) => [.. Enumerable.Range(0, 25).Select(valueOf)];

    public static double LogAdd(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    /// <summary>The probability of each alternative, from its cost.</summary>
    public static double[] Shares(double[] costs)
    {
        double[] weights = Array.ConvertAll(costs, cost => Math.Exp(costs.Min() - cost));
        return Array.ConvertAll(weights, weight => weight / weights.Sum());
    }
}
