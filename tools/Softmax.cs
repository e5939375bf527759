namespace Earshot.Tools;

/// <summary>The posteriors of a few alternatives.</summary>
internal static class Softmax
{
    /// <summary>Turns log weights into shares that add up to 1, and returns the log of their total.</summary>
    public static double Apply(Span<double> values)
    {
        (double highest, double total) = (double.MinValue, 0);
        foreach (double value in values)
        {
            highest = double.MaxNative(highest, value);
        }

        foreach (ref double value in values)
        {
            total += value = value < highest - 40 ? 0 : Math.Exp(value - highest);
        }

        foreach (ref double value in values)
        {
            value /= total;
        }

        return highest + Math.Log(total);
    }
}
