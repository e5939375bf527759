using System.Runtime.CompilerServices;

namespace Earshot.Tests.Corpus;

/// <summary>
/// Bounds on measured figures, each printed beside its bound. A bound lies within about two standard errors of its
/// figure: a looser one guards nothing.
/// </summary>
internal static class Figure
{
    public static void AtLeast(
        double floor, double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Check(value >= floor, $"{name}: {value:G4}, at least {floor:G4}");

    public static void AtMost(double limit, double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Check(value <= limit, $"{name}: {value:G4}, at most {limit:G4}");

    private static void Check(bool holds, string line)
    {
        TestContext.Current.TestOutputHelper?.WriteLine(line);
        Assert.True(holds, line);
    }
}
