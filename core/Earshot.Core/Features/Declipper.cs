namespace Earshot.Features;

/// <summary>
/// Declipping: the restoration of peaks that a frame lost at full scale, where their corners would spread power into
/// every band. Each run of clipped samples becomes the cubic through the two samples on either side of it.
/// </summary>
internal sealed class Declipper
{
    /// <summary>A mended frame is this many bits softer, to make room for its peaks.</summary>
    public const int HeadroomBits = 2;

    /// <summary>A sample this large counts as clipped. It is under the full scale of 8 bits and µ-law too.</summary>
    private const short Rail = 32000;

    private const int SupportLength = 2;

    private readonly short[] _mended = new short[Framer.SpanLength];

    public static bool IsClipped(SampleRange range) => range.Lowest <= -Rail || range.Highest >= Rail;

    /// <summary>Takes a <see cref="Framer.Frame"/>. A run at its edge, under the window, stays flat.</summary>
    public ReadOnlySpan<short> Mend(ReadOnlySpan<short> frame)
    {
        for (int start = 0, end; start < frame.Length; start = end)
        {
            int side = SideOf(frame[start]);
            for (end = start; end < frame.Length && SideOf(frame[end]) == side; end++)
            {
                _mended[end] = (short)(frame[end] >> HeadroomBits);
            }

            if (side != 0 && start >= SupportLength && end + SupportLength <= frame.Length)
            {
                Bridge(frame[(start - SupportLength)..(end + SupportLength)], side, _mended.AsSpan(start..end));
            }
        }

        return _mended;
    }

    private static int SideOf(short sample) => sample >= Rail ? 1 : sample <= -Rail ? -1 : 0;

    /// <summary>Raises <paramref name="run"/> to the cubic through the samples at −1, 0, n and n + 1.</summary>
    private static void Bridge(ReadOnlySpan<short> around, int side, Span<short> run)
    {
        // The cubic is the chord plus a bulge, t (n − t) times a straight line. With n ≤ 400, no product reaches 2⁵².
        long n = run.Length + 1;
        long rise = around[^2] - around[1];
        long bendBefore = n * (around[1] - around[0]) - rise;
        long bendAfter = rise - n * (around[^1] - around[^2]);
        for (int t = 1; t < n; t++)
        {
            long bulge = t * (n - t) * (bendBefore * (n + 1 - t) + bendAfter * (t + 1)) / (n * (n + 1) * (n + 2));
            long cubic = (around[1] + rise * t / n + bulge) >> HeadroomBits;
            run[t - 1] = (short)(side * Math.Clamp(side * cubic, side * run[t - 1], short.MaxValue));
        }
    }
}
