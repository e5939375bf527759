using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>A ring buffer of a signal's narrow-band log spectra: a row for each block of its last 10 s.</summary>
internal sealed class SpectrogramRing(LogMath math)
{
    /// <summary>From 250 Hz to 3.25 kHz, where a voice's harmonics stand out.</summary>
    public const int FirstBin = 8, BinCount = 96;

    public const int Capacity = 10 * Blocks.PerSecond;

    private readonly byte[] _rowsQ2 = new byte[Capacity * BinCount];

    /// <summary>The block that each row holds.</summary>
    private readonly long[] _blocks = [.. Enumerable.Repeat(-1L, Capacity)];

    private readonly long[] _lastPowersQ6 = new long[BinCount];

    /// <summary>A block's log powers; empty if it was not written, or has been forgotten.</summary>
    public ReadOnlySpan<byte> this[long block] =>
        block >= 0 && _blocks[block % Capacity] == block ? RowOf(block) : [];

    public void Reset() => Array.Fill(_blocks, -1);

    /// <param name="spansTwoBlocks">Otherwise the power in the block before is added, so that all rows do.</param>
    public void Write(long block, ReadOnlySpan<int> spectrumQ3, bool spansTwoBlocks)
    {
        long keptMask = spansTwoBlocks || this[block - 1].IsEmpty ? 0 : -1;
        Span<byte> rowQ2 = RowOf(block);
        for (int bin = 0; bin < BinCount; bin++)
        {
            long powerQ6 = Spectrum.PowerAt(spectrumQ3, FirstBin + bin);
            rowQ2[bin] = (byte)Fixed.RoundShift(math.LogQ8((ulong)(powerQ6 + (_lastPowersQ6[bin] & keptMask)), 0), 6);
            _lastPowersQ6[bin] = powerQ6;
        }

        _blocks[block % Capacity] = block;
    }

    private Span<byte> RowOf(long block) => _rowsQ2.AsSpan((int)(block % Capacity) * BinCount, BinCount);
}
