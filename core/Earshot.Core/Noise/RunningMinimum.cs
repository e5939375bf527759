using System.Runtime.Intrinsics;
using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Noise;

/// <summary>The lowest that each band, lightly smoothed, has been in about the last second.</summary>
internal sealed class RunningMinimum
{
    /// <summary>
    /// The window is four to five blocks. A shorter one finds a rise sooner, but mistakes long words for one.
    /// </summary>
    private const int BlockFrames = 25;

    private const int BlockCount = 4;
    private const int SmoothingBits = 2;

    private readonly BandMatrix _blocksQ8 = new(BlockCount);
    private BandValues<short> _smoothQ8;
    private BandValues<short> _currentQ8;
    private BandValues<short> _pastQ8;
    private int _frame;

    /// <summary>Eight bands' minima, or a value below any band until a whole window has been heard.</summary>
    public Vector128<short> From(int band) =>
        Vector128.Min(Simd.Load<short>(_pastQ8, band), Simd.Load<short>(_currentQ8, band));

    public void Reset(ReadOnlySpan<short> firstBandsQ8)
    {
        _frame = 0;
        firstBandsQ8[..Frames.BandStride].CopyTo(_smoothQ8);
        _currentQ8[..].Fill(short.MaxValue);
        _pastQ8[..].Fill(short.MinValue);
        for (int block = 0; block < BlockCount; block++)
        {
            _blocksQ8[block].Fill(short.MinValue);
        }
    }

    public void Update(ReadOnlySpan<short> bandsQ8)
    {
        bandsQ8 = bandsQ8[..Frames.BandStride];
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> smoothQ8 = Simd.Load<short>(_smoothQ8, band);
            smoothQ8 += Simd.RoundShift(Simd.Load(bandsQ8, band) - smoothQ8, SmoothingBits);
            Simd.Store(smoothQ8, _smoothQ8, band);
            Simd.Store(Vector128.Min(Simd.Load<short>(_currentQ8, band), smoothQ8), _currentQ8, band);
        }

        _frame = (_frame + 1) % (BlockFrames * BlockCount);
        if (_frame % BlockFrames == 0)
        {
            CloseBlock(_frame / BlockFrames);
        }
    }

    private void CloseBlock(int oldest)
    {
        _currentQ8[..].CopyTo(_blocksQ8[oldest]);
        _currentQ8[..].Fill(short.MaxValue);
        _pastQ8[..].Fill(short.MaxValue);
        for (int block = 0; block < BlockCount; block++)
        {
            for (int band = 0; band < Frames.BandCount; band++)
            {
                _pastQ8[band] = (short)Fixed.Min(_pastQ8[band], _blocksQ8[block][band]);
            }
        }
    }
}
