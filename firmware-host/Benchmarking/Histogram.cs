using System.Numerics;

namespace Earshot.Host.Benchmarking;

/// <summary>Percentiles of any number of values in fixed memory. They are at most 1.6% too high.</summary>
internal sealed class Histogram
{
    /// <summary>Each octave has 2^this bins.</summary>
    private const int FineBits = 6;

    private const int BinCount = (64 - FineBits) << FineBits;

    private readonly long[] _counts = new long[BinCount];

    /// <summary>The largest in each bin, so that every answer is a value that occurred.</summary>
    private readonly long[] _largest = new long[BinCount];

    private long _count;

    /// <summary>A negative value counts as zero.</summary>
    public void Add(long value)
    {
        value = Math.Max(value, 0);
        int shift = Math.Max(BitOperations.Log2((ulong)value) - FineBits, 0);
        int bin = (shift << FineBits) + (int)(value >> shift);
        _counts[bin]++;
        _largest[bin] = Math.Max(_largest[bin], value);
        _count++;
    }

    /// <summary>What this percentage of the values do not exceed, in a larger unit; null if there are none.</summary>
    public double? Percentile(int percent, double unit = 1)
    {
        long wanted = (_count * percent + 99) / 100;
        for (int bin = 0; bin < BinCount && _count > 0; bin++)
        {
            wanted -= _counts[bin];
            if (wanted <= 0)
            {
                return _largest[bin] / unit;
            }
        }

        return null;
    }

    public Spread Spread(double unit) => new(Percentile(50, unit), Percentile(100, unit));
}
