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
    private readonly short[] _smoothQ8 = new short[Frames.BandCount];
    private readonly short[] _currentQ8 = new short[Frames.BandCount];
    private readonly short[] _pastQ8 = new short[Frames.BandCount];
    private int _frame;

    /// <summary>The minimum, or a value below any band until a whole window has been heard.</summary>
    public int this[int band] => Fixed.Min(_pastQ8[band], _currentQ8[band]);

    public void Reset(ReadOnlySpan<short> firstBandsQ8)
    {
        _frame = 0;
        firstBandsQ8[..Frames.BandCount].CopyTo(_smoothQ8);
        _currentQ8.AsSpan().Fill(short.MaxValue);
        _pastQ8.AsSpan().Fill(short.MinValue);
        for (int block = 0; block < BlockCount; block++)
        {
            _blocksQ8[block].Fill(short.MinValue);
        }
    }

    public void Update(ReadOnlySpan<short> bandsQ8)
    {
        for (int band = 0; band < Frames.BandCount; band++)
        {
            _smoothQ8[band] += (short)Fixed.RoundShift(bandsQ8[band] - _smoothQ8[band], SmoothingBits);
            _currentQ8[band] = (short)Fixed.Min(_currentQ8[band], _smoothQ8[band]);
        }

        _frame = (_frame + 1) % (BlockFrames * BlockCount);
        if (_frame % BlockFrames == 0)
        {
            CloseBlock(_frame / BlockFrames);
        }
    }

    private void CloseBlock(int oldest)
    {
        _currentQ8.CopyTo(_blocksQ8[oldest]);
        _currentQ8.AsSpan().Fill(short.MaxValue);
        _pastQ8.AsSpan().Fill(short.MaxValue);
        for (int block = 0; block < BlockCount; block++)
        {
            for (int band = 0; band < Frames.BandCount; band++)
            {
                _pastQ8[band] = (short)Fixed.Min(_pastQ8[band], _blocksQ8[block][band]);
            }
        }
    }
}
