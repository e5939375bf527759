using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise;

/// <summary>Minimum statistics, for noise that has jumped up and in any one frame looks like speech.</summary>
internal sealed class MinimumTracker
{
    /// <summary>Bands are averaged over blocks that are shorter than a syllable.</summary>
    internal const int BlockFrames = 8;

    /// <summary>
    /// A steady sound is noise after this many. Fewer finds a rise sooner, and takes a long vowel for one.
    /// </summary>
    internal const int SteadyBlocks = 9;

    /// <summary>
    /// Its bands move less than 3.2 dB from one block to the next. The most even talk moves a little more.
    /// </summary>
    internal const int SteadyFluxQ8 = 190;

    /// <summary>
    /// A fluctuating one, such as babble or rain, is noise after this many, for which talk is never so even.
    /// </summary>
    internal const int FluctuatingBlocks = 16;

    internal const int FluctuatingFluxQ8 = 270;

    /// <summary>Any sound is noise after this many. Fewer finds music sooner, and lets talk lift the floor.</summary>
    internal const int BlockCount = 40;

    /// <summary>
    /// Faint talk is as even as noise. So a sound may move only 1.5 dB, and a share of how far it has risen.
    /// </summary>
    internal const int CalmQ8 = 90;

    internal const int SlackQ8 = 64;

    private readonly BandMatrix _blocksQ8 = new(BlockCount);
    private BandValues<int> _sumsQ8;
    private int _frames;
    private int _blocks;

    public void Reset() => (_sumsQ8, _frames, _blocks) = (default, 0, 0);

    /// <summary>Takes the next frame, and lifts any mean that the recent ones show to be too low.</summary>
    /// <returns>Most bands were lifted: what came before was no speech.</returns>
    public bool Update(ReadOnlySpan<short> bandsQ8, Span<int> meansQ16)
    {
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            (Vector128<int> lowerQ8, Vector128<int> upperQ8) = Vector128.Widen(Simd.Load(bandsQ8, band));
            Span<int> sumsQ8 = ((Span<int>)_sumsQ8).From(band);
            Simd.Store(Simd.Load<int>(sumsQ8, 0) + lowerQ8, sumsQ8, 0);
            Simd.Store(Simd.Load<int>(sumsQ8, Simd.IntLanes) + upperQ8, sumsQ8, Simd.IntLanes);
        }

        return ++_frames == BlockFrames && CloseBlock(meansQ16);
    }

    /// <summary>The newest block comes first.</summary>
    private bool CloseBlock(Span<int> meansQ16)
    {
        _blocksQ8.Move(0, 1, BlockCount - 1);
        Span<short> newestQ8 = _blocksQ8[0];
        for (int band = 0; band < Frames.BandCount; band++)
        {
            newestQ8[band] = (short)(_sumsQ8[band] / BlockFrames);
        }

        (_sumsQ8, _frames, _blocks) = (default, 0, Math.Min(_blocks + 1, BlockCount));
        return HasRisen(meansQ16) && Lift(meansQ16);
    }

    /// <summary>Most of the time no band has stayed over its mean, and there is nothing more to do.</summary>
    private bool HasRisen(ReadOnlySpan<int> meansQ16)
    {
        BandValues<short> lowestQ8 = LowestQ8(SteadyBlocks);
        for (int band = 0; band < Frames.BandCount && _blocks >= SteadyBlocks; band++)
        {
            if (lowestQ8[band] << 8 > meansQ16[band])
            {
                return true;
            }
        }

        return false;
    }

    private bool Lift(Span<int> meansQ16)
    {
        int liftCount = 0;
        int evenBlocks = IsStationary(SteadyBlocks, SteadyFluxQ8, meansQ16) ? SteadyBlocks
            : IsStationary(FluctuatingBlocks, FluctuatingFluxQ8, meansQ16) ? FluctuatingBlocks
            : 0;
        BandValues<short> evenQ8 = LowestQ8(evenBlocks), everQ8 = LowestQ8(BlockCount);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            if (evenBlocks > 0 && evenQ8[band] << 8 > meansQ16[band])
            {
                meansQ16[band] = AverageQ8(band, evenBlocks) << 8;
                liftCount++;
            }
            else if (_blocks == BlockCount)
            {
                meansQ16[band] = Fixed.Max(meansQ16[band], everQ8[band] << 8);
            }
        }

        return 2 * liftCount > Frames.BandCount;
    }

    private bool IsStationary(int blockCount, int mostFluxQ8, ReadOnlySpan<int> meansQ16)
    {
        if (_blocks < blockCount)
        {
            return false;
        }

        BandValues<short> lowestQ8 = LowestQ8(blockCount), totalsQ8 = TotalFluxQ8(blockCount);

        // The bands that have risen must be even too: faint talk stirs only a few, and lifts just those.
        (int fluxQ8, int risenFluxQ8, int riseQ8, int risenCount) = (0, 0, 0, 0);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            (int ownRiseQ8, int ownFluxQ8) =
                (lowestQ8[band] - (meansQ16[band] >> 8), totalsQ8[band] / (blockCount - 1));
            fluxQ8 += ownFluxQ8;
            if (ownRiseQ8 > 0)
            {
                riseQ8 += ownRiseQ8;
                risenFluxQ8 += ownFluxQ8;
                risenCount++;
            }
        }

        int slackQ8 = riseQ8 / Frames.BandCount * SlackQ8 * blockCount / SteadyBlocks >> 8;
        int limitQ8 = Math.Min(CalmQ8 + slackQ8, mostFluxQ8);
        return fluxQ8 < limitQ8 * Frames.BandCount && risenFluxQ8 < limitQ8 * risenCount;
    }

    /// <summary>How far each band has moved from block to block, in all. It saturates far above any limit.</summary>
    private BandValues<short> TotalFluxQ8(int blockCount)
    {
        BandValues<short> totalsQ8 = default;
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> sumsQ8 = default;
            for (int block = 1; block < blockCount; block++)
            {
                sumsQ8 = Vector128.AddSaturate(
                    sumsQ8, Vector128.Abs(_blocksQ8.Load(block, band) - _blocksQ8.Load(block - 1, band)));
            }

            Simd.Store(sumsQ8, totalsQ8, band);
        }

        return totalsQ8;
    }

    private BandValues<short> LowestQ8(int blockCount)
    {
        BandValues<short> lowestQ8 = default;
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> ownQ8 = Simd.All(short.MaxValue);
            for (int block = 0; block < blockCount; block++)
            {
                ownQ8 = Vector128.Min(ownQ8, _blocksQ8.Load(block, band));
            }

            Simd.Store(ownQ8, lowestQ8, band);
        }

        return lowestQ8;
    }

    private int AverageQ8(int band, int blockCount)
    {
        int sumQ8 = 0;
        for (int block = 0; block < blockCount; block++)
        {
            sumQ8 += _blocksQ8[block][band];
        }

        return sumQ8 / blockCount;
    }
}
