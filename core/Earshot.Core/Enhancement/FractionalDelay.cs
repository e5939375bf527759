using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>A windowed-sinc interpolator that reads a block between its samples, and pre-emphasises it.</summary>
internal sealed class FractionalDelay
{
    public const int FractionBits = 20;

    /// <summary>The input starts so many samples before the block.</summary>
    public const int Lead = Reach;

    public const int InputLength = Blocks.Length + TapCount;

    /// <summary>The sinc's samples on either side. Fewer would dull the top band by more for some fractions.</summary>
    private const int Reach = 15;

    /// <summary>One more for the pre-emphasis, and one to fill a vector.</summary>
    private const int TapCount = 2 * Reach + 2;

    /// <summary>The taps' sizes add up to less than 8, so a sum over full-scale samples fits 2³¹.</summary>
    private const int TapBits = 13;

    private readonly short[] _tapsQ13 = new short[TapCount];

    public FractionalDelay() => Set(0);

    /// <param name="fractionQ20">How far after each sample to read, from 0 to under 1.</param>
    public void Set(int fractionQ20)
    {
        // All of the sinc's samples share one sine, which scaling them to a sum of 1 does away with.
        Span<long> sincs = stackalloc long[TapCount + 1];
        long total = 0;
        for (int tap = 1; tap <= 2 * Reach; tap++)
        {
            long offsetQ20 = ((long)(tap - Lead) << FractionBits) - (fractionQ20 | 1);
            long archQ20 = (1 << FractionBits) - (offsetQ20 * offsetQ20 / (Reach * Reach) >> FractionBits);
            long windowQ40 = (archQ20 * archQ20 >> FractionBits) * archQ20;
            total += sincs[tap] = (tap % 2 == 0 ? windowQ40 : -windowQ40) / offsetQ20;
        }

        for (int tap = 0; tap < TapCount; tap++)
        {
            long emphasised = sincs[tap] - sincs[tap + 1] + (sincs[tap + 1] >> Blocks.EmphasisBits);
            long tapQ14 = (emphasised << (TapBits + 1)) / total;
            _tapsQ13[tap] = (short)((tapQ14 + Math.Sign(tapQ14)) / 2);
        }
    }

    public void Apply(ReadOnlySpan<short> input, Span<int> blockQ3)
    {
        input = input[..InputLength];
        blockQ3 = blockQ3[..Blocks.Length];
        ReadOnlySpan<short> tapsQ13 = _tapsQ13;
        Vector128<int> limitQ3 = Vector128.Create(Blocks.LargestSampleQ3);
        for (nint i = 0; i < Blocks.Length; i += Simd.IntLanes)
        {
            Vector128<int> a = default, b = default, c = default, d = default;
            for (nint tap = 0; tap < TapCount; tap += Simd.ShortLanes)
            {
                ReadOnlySpan<short> samples = input.From(i + tap);
                Vector128<short> ownQ13 = Simd.Load(tapsQ13, tap);
                a = Simd.AddProducts(a, Simd.Load(samples, 0), ownQ13);
                b = Simd.AddProducts(b, Simd.Load(samples, 1), ownQ13);
                c = Simd.AddProducts(c, Simd.Load(samples, 2), ownQ13);
                d = Simd.AddProducts(d, Simd.Load(samples, 3), ownQ13);
            }

            Vector128<int> sumsQ3 = Simd.RoundShift(Simd.SumEach(a, b, c, d), TapBits - Blocks.SampleBits);
            Simd.Store(Vector128.Clamp(sumsQ3, -limitQ3, limitQ3), blockQ3, i);
        }
    }
}
