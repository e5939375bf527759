using System.Numerics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// A frequency-locked loop on the clocks of the reference and the microphone. While they differ, the adaptive filter's
/// response slides; the cross-correlation with an earlier copy of it shows how fast.
/// </summary>
internal sealed class DriftTracker(WideFft fft, LogMath math)
{
    /// <summary>One part in a million, as samples in a block.</summary>
    public const int PpmQ20 = (Blocks.Length << 20) / 1_000_000;

    /// <summary>No crystal is further off. A faster slide is a change of the path.</summary>
    private const int LargestDriftQ20 = 500 * PpmQ20;

    /// <summary>A smaller estimate is noise, and would add up to a wrong delay in a long silence.</summary>
    private const int LeastCoastingDriftQ20 = 3 * PpmQ20;

    /// <summary>The filter's steps between two copies. Fewer locks sooner, and rings, since the filter lags.</summary>
    private const int IntervalSteps = 48;

    /// <summary>The response up to 2 kHz, which is learned first, in the partitions that hold most of it.</summary>
    private const int BinCount = 64, PartitionCount = 4;

    /// <summary>In samples.</summary>
    private const int LongestSlide = 48;

    /// <summary>ln 0.6. Two copies that correlate less are of different paths.</summary>
    private const int LeastSimilarityQ8 = -131;

    /// <summary>The loop's gain rises from the first to the second as a slide outgrows the third, in samples.</summary>
    private const int TrackingGainQ8 = 26, CapturingGainQ8 = 205, ClearSlideQ12 = 1638;

    private readonly int[] _copyQ19 = new int[PartitionCount * Spectrum.Length];
    private readonly int[] _crossSpectrum = new int[Spectrum.Length];
    private readonly int[] _correlations = new int[WideFft.Size];
    private long? _copiedAt;
    private int _stepCount;

    /// <summary>How many more samples than the microphone the reference has in a block.</summary>
    public int DriftQ20 { get; private set; }

    /// <summary>The same, to go by while nothing is played.</summary>
    public int CoastingDriftQ20 => Math.Abs(DriftQ20) < LeastCoastingDriftQ20 ? 0 : DriftQ20;

    public void Reset()
    {
        DriftQ20 = 0;
        Forget();
    }

    /// <summary>The filter has been moved, so its copy is of no use.</summary>
    public void Forget() => (_copiedAt, _stepCount) = (null, 0);

    /// <summary>The filter has taken a step, in this block of the stream.</summary>
    public void Update(PartitionedFilter filter, long block)
    {
        if (++_stepCount < IntervalSteps)
        {
            return;
        }

        if (_copiedAt is long then && SlideQ12(filter) is int slideQ12)
        {
            long errorQ20 = ((long)slideQ12 << 8) / (block - then), squareQ24 = (long)slideQ12 * slideQ12;
            long gainQ8 = TrackingGainQ8
                + (CapturingGainQ8 - TrackingGainQ8) * squareQ24 / (squareQ24 + ClearSlideQ12 * ClearSlideQ12);
            int moveQ20 = Math.Abs(errorQ20) < LargestDriftQ20 ? Fixed.RoundShift((int)(errorQ20 * gainQ8), 8) : 0;
            DriftQ20 = Math.Clamp(DriftQ20 - moveQ20, -LargestDriftQ20, LargestDriftQ20);
        }

        for (int partition = 0; partition < PartitionCount; partition++)
        {
            filter[partition].CopyTo(_copyQ19.AsSpan(partition * Spectrum.Length));
        }

        (_copiedAt, _stepCount) = (block, 0);
    }

    /// <summary>How many samples later the response has become; null if it has changed its shape.</summary>
    private int? SlideQ12(PartitionedFilter filter)
    {
        (long energy, long formerEnergy) = (0, 0);
        for (int partition = 0; partition < PartitionCount; partition++)
        {
            ReadOnlySpan<int> formerQ19 = _copyQ19.AsSpan(partition * Spectrum.Length);
            energy += Spectrum.Dot(filter[partition], filter[partition], BinCount);
            formerEnergy += Spectrum.Dot(formerQ19, formerQ19, BinCount);
        }

        // No bin of the cross-spectrum is larger than the larger energy.
        int shift = Math.Max(BitOperations.Log2((ulong)Math.Max(energy, formerEnergy)) - 27, 0);
        Correlate(filter, shift);
        int best = 0;
        for (int slide = -LongestSlide; slide <= LongestSlide; slide++)
        {
            best = CorrelationAt(slide) > CorrelationAt(best) ? slide : best;
        }

        (long before, long peak, long after) = (CorrelationAt(best - 1), CorrelationAt(best), CorrelationAt(best + 1));
        int similarityQ8 = math.LogQ8((ulong)Math.Max(peak, 0) * Blocks.Length, -shift)
            - (math.LogQ8((ulong)energy, 0) + math.LogQ8((ulong)formerEnergy, 0)) / 2;
        return similarityQ8 >= LeastSimilarityQ8 && peak > before && peak >= after
            ? (best << 12) + (int)(((after - before) << 11) / (2 * peak - before - after))
            : null;
    }

    private void Correlate(PartitionedFilter filter, int shift)
    {
        for (int bin = 1; bin < BinCount; bin++)
        {
            (long re, long im) = (0, 0);
            for (int partition = 0; partition < PartitionCount; partition++)
            {
                ReadOnlySpan<int> nowQ19 = filter[partition], formerQ19 = _copyQ19.AsSpan(partition * Spectrum.Length);
                (long a, long b) = (nowQ19[bin], nowQ19[Spectrum.Imaginary + bin]);
                (long c, long d) = (formerQ19[bin], formerQ19[Spectrum.Imaginary + bin]);
                (re, im) = (re + a * c + b * d, im + b * c - a * d);
            }

            (_crossSpectrum[bin], _crossSpectrum[Spectrum.Imaginary + bin]) = ((int)(re >> shift), (int)(im >> shift));
        }

        fft.Inverse(_crossSpectrum, _correlations);
    }

    private int CorrelationAt(int slide) => _correlations[slide & (WideFft.Size - 1)];
}
