using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Observations;

/// <summary>The classical 39 features: 13 MFCCs in Q4, and their first and second differences.</summary>
internal sealed class MfccBlock : IFeatureBlock
{
    public const int StaticCount = 13;
    public const int FeatureCount = 3 * StaticCount;

    /// <summary>The bits that are dropped from the front end's cepstra.</summary>
    public const int Shift = 1;

    public FeatureKind Kind => FeatureKind.Mfcc;

    public int Width => FeatureCount;

    public int Context => Deltas.Context;

    public static short StaticOf(int cepstrumQ5) =>
        (short)Fixed.Clamp(cepstrumQ5 >> Shift, -GmmSet.FeatureLimit, GmmSet.FeatureLimit);

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            ReadOnlySpan<short> cepstraQ5 = frames.Cepstra[frame];
            Span<short> row = rows[frame][column..];
            for (int i = 0; i < StaticCount; i++)
            {
                row[i] = StaticOf(cepstraQ5[i]);
            }
        }

        Deltas.Append(rows, column, StaticCount);
    }
}
