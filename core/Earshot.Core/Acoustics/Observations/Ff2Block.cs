using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Observations;

/// <summary>
/// Second-order frequency filtering (Weber, section 1.2.5): x(f + 1) − x(f − 1) over 14 log bands, in Q8, and its two
/// differences over time. Unlike cepstra, each value keeps its place in frequency.
/// </summary>
internal sealed class Ff2Block : IFeatureBlock
{
    public const int StaticCount = 12;
    public const int FeatureCount = 3 * StaticCount;
    public const int BandCount = StaticCount + 2;

    public FeatureKind Kind => FeatureKind.Ff2;

    public int Width => FeatureCount;

    public int Context => Deltas.Context;

    /// <summary>One of the 14 bands: the power of two neighbours among the front end's 25.</summary>
    public static int PooledQ8(ReadOnlySpan<short> bandsQ8, int band, LogMath math)
    {
        int first = (band * (Frames.BandCount - 2) + (BandCount - 1) / 2) / (BandCount - 1);
        return math.AddQ8(bandsQ8[first], bandsQ8[first + 1]);
    }

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            ReadOnlySpan<short> bandsQ8 = frames[frame].CompensatedBandsQ8;
            Span<short> row = rows[frame][column..];
            for (int i = 0; i < StaticCount; i++)
            {
                int riseQ8 = PooledQ8(bandsQ8, i + 2, math) - PooledQ8(bandsQ8, i, math);
                row[i] = (short)Fixed.Clamp(riseQ8, -GmmSet.FeatureLimit, GmmSet.FeatureLimit);
            }
        }

        Deltas.Append(rows, column, StaticCount);
    }
}
