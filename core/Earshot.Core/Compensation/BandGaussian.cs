using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Compensation;

/// <summary>
/// A Gaussian over each band, in the forms that the integral needs. The padding holds a standard one.
/// </summary>
internal sealed class BandGaussian
{
    /// <summary>Just over 1/4, so that the inverse fits Q13.</summary>
    public const int LowestDeviationQ8 = 65;

    /// <summary>Keeps the width of a grid within 16 bits in Q10.</summary>
    public const int HighestDeviationQ8 = 4 * Fixed.OneQ8;

    private BandValues<short> _meanQ8;
    private BandValues<short> _deviationQ8;
    private BandValues<short> _inverseDeviationQ13;
    private BandValues<short> _logDeviationQ6;

    public BandGaussian()
    {
        DeviationQ8.Fill(Fixed.OneQ8);
        InverseDeviationQ13.Fill(1 << 13);
    }

    public Span<short> MeanQ8 => _meanQ8;

    public Span<short> DeviationQ8 => _deviationQ8;

    public Span<short> InverseDeviationQ13 => _inverseDeviationQ13;

    public Span<short> LogDeviationQ6 => _logDeviationQ6;

    public void Set(ReadOnlySpan<short> meanQ8, ReadOnlySpan<short> deviationQ8, LogMath math)
    {
        meanQ8[..Frames.BandCount].CopyTo(MeanQ8);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int limitedQ8 = Math.Clamp((int)deviationQ8[band], LowestDeviationQ8, HighestDeviationQ8);
            DeviationQ8[band] = (short)limitedQ8;
            InverseDeviationQ13[band] = (short)((1 << 21) / limitedQ8);
            LogDeviationQ6[band] = (short)Fixed.RoundShift(math.LogQ8((ulong)limitedQ8, 8), 2);
        }
    }
}
