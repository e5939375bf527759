using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Tracking;

/// <summary>
/// While a word hides noise that changes, an estimate that runs forwards lags as much as one that runs backwards leads.
/// </summary>
internal static class TwoWays
{
    /// <summary>Estimates that differ by more than twice this have speech in the higher.</summary>
    internal const int LargestLagQ8 = Fixed.OneQ8 * 3 / 2;

    /// <summary>Moves the forward estimate to half way between the two.</summary>
    public static void Meet(Span<short> forwardQ8, ReadOnlySpan<short> backwardQ8)
    {
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int lagQ8 = Fixed.Min(Fixed.Abs(forwardQ8[band] - backwardQ8[band]) / 2, LargestLagQ8);
            forwardQ8[band] = (short)(Fixed.Min(forwardQ8[band], backwardQ8[band]) + lagQ8);
        }
    }
}
