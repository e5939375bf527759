using Earshot.FixedPoint;

namespace Earshot.Tools;

/// <summary>Between the core's natural logarithms of power and decibels.</summary>
internal static class Decibels
{
    public static double FromQ8(double natsQ8) => 10 / Math.Log(10) * natsQ8 / Fixed.OneQ8;

    public static int ToQ8(double decibels) => (int)Math.Round(decibels * Math.Log(10) / 10 * Fixed.OneQ8);
}
