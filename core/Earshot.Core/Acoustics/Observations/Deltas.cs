using Earshot.Acoustics.Gmm;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Observations;

/// <summary>First and second differences over time, each by regression over five frames.</summary>
internal static class Deltas
{
    public const int Context = 4;

    /// <summary>The variances of the two differences of a white sequence of variance 1.</summary>
    public const int FirstVarianceQ8 = 10 * Fixed.OneQ8 / 4, SecondVarianceQ8 = 198 * Fixed.OneQ8 / 64;

    /// <summary>Fills the two blocks that follow one of static values, scaled to about the same spread.</summary>
    public static void Append(FeatureRows rows, int column, int width)
    {
        Regress(rows, column, width, shift: 1);
        Regress(rows, column + width, width, shift: 2);
    }

    private static void Regress(FeatureRows rows, int column, int width, int shift)
    {
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            ReadOnlySpan<short> twoBefore = rows.Nearest(frame - 2), before = rows.Nearest(frame - 1);
            ReadOnlySpan<short> after = rows.Nearest(frame + 1), twoAfter = rows.Nearest(frame + 2);
            Span<short> row = rows[frame];
            for (int i = column; i < column + width; i++)
            {
                int slope = Fixed.RoundShift(2 * (twoAfter[i] - twoBefore[i]) + after[i] - before[i], shift);
                row[i + width] = (short)Fixed.Clamp(slope, -GmmSet.FeatureLimit, GmmSet.FeatureLimit);
            }
        }
    }
}
