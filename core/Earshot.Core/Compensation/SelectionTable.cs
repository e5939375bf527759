using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Compensation;

/// <summary>
/// The max approximation for N-best selection: every component of the prior is scored as if each band were simply the
/// louder of that component and the noise. A vector holds two bands of four components, so no lane is padding and no
/// sum runs across lanes.
/// </summary>
internal sealed class SelectionTable
{
    /// <summary>The components that are scored side by side.</summary>
    public const int BlockSize = 4 * Simd.IntLanes;

    private const int PairCount = (Frames.BandCount + 1) / 2;

    /// <summary>The means, inverse deviations and log deviations of four components in two bands.</summary>
    private const int EntryLength = 3 * Simd.ShortLanes;

    private readonly BandGaussian[] _components;

    /// <summary>By block, pair of bands, and four components. The padding lies under any noise.</summary>
    private readonly short[] _entries;

    private readonly int[] _weightCostsQ8;

    public SelectionTable(BandGaussian[] components, short[] weightCostsQ8)
    {
        _components = components;
        _weightCostsQ8 = new int[(components.Length + BlockSize - 1) & -BlockSize];
        _entries = new short[PaddedCount / Simd.IntLanes * PairCount * EntryLength];
        _entries.AsSpan().Fill(short.MinValue);
        for (int k = 0; k < components.Length; k++)
        {
            _weightCostsQ8[k] = weightCostsQ8[k];
            for (int band = 0; band < Frames.BandCount; band++)
            {
                int entry = (k / BlockSize * PairCount + band / 2) * 4 + k % BlockSize / Simd.IntLanes;
                int at = entry * EntryLength + k % Simd.IntLanes * 2 + band % 2;
                _entries[at] = (short)components[k].MeanQ8(band);
                _entries[at + Simd.ShortLanes] = (short)components[k].InverseDeviationQ13(band);
                _entries[at + 2 * Simd.ShortLanes] = (short)components[k].LogDeviationQ6(band);
            }
        }
    }

    /// <summary>The room that the costs need. What lies after the last component's is arbitrary.</summary>
    public int PaddedCount => _weightCostsQ8.Length;

    public void Score(ReadOnlySpan<short> bandsQ8, BandGaussian noise, Span<int> costsQ8)
    {
        if (Simd.IsSupported)
        {
            ScoreVector(bandsQ8[..Frames.BandStride], noise, costsQ8[..PaddedCount]);
        }
        else
        {
            ScoreScalar(bandsQ8, noise, costsQ8);
        }
    }

    internal void ScoreScalar(ReadOnlySpan<short> bandsQ8, BandGaussian noise, Span<int> costsQ8)
    {
        for (int k = 0; k < _components.Length; k++)
        {
            // z² in Q12 is z²/2 in Q13. Each is under 2²⁶, so 25 of them fit.
            int sumQ13 = 0;
            for (int band = 0; band < Frames.BandCount; band++)
            {
                BandGaussian louder = _components[k].MeanQ8(band) > noise.MeanQ8(band) ? _components[k] : noise;
                int zQ6 = Fixed.MultiplyQ15(louder.MeanQ8(band) - bandsQ8[band], louder.InverseDeviationQ13(band));
                sumQ13 += zQ6 * zQ6 + (louder.LogDeviationQ6(band) << 7);
            }

            costsQ8[k] = _weightCostsQ8[k] + (sumQ13 >> 5);
        }
    }

    internal void ScoreVector(ReadOnlySpan<short> bandsQ8, BandGaussian noise, Span<int> costsQ8)
    {
        Span<Pair> pairs = stackalloc Pair[Frames.BandStride / 2];
        Describe(bandsQ8, noise, pairs);
        ReadOnlySpan<short> entries = _entries;
        for (nint first = 0; first < PaddedCount; first += BlockSize)
        {
            Sums a = default, b = default, c = default, d = default;
            foreach (ref Pair own in pairs[..PairCount])
            {
                Pair pair = own;
                a.Add(pair, entries, 0);
                b.Add(pair, entries, EntryLength);
                c.Add(pair, entries, 2 * EntryLength);
                d.Add(pair, entries, 3 * EntryLength);
                entries = entries.From(4 * EntryLength);
            }

            ReadOnlySpan<int> weightsQ8 = _weightCostsQ8.From(first);
            Span<int> ownQ8 = costsQ8.From(first);
            Simd.Store(a.CostsQ8 + Simd.Load(weightsQ8, 0), ownQ8, 0);
            Simd.Store(b.CostsQ8 + Simd.Load(weightsQ8, Simd.IntLanes), ownQ8, Simd.IntLanes);
            Simd.Store(c.CostsQ8 + Simd.Load(weightsQ8, 2 * Simd.IntLanes), ownQ8, 2 * Simd.IntLanes);
            Simd.Store(d.CostsQ8 + Simd.Load(weightsQ8, 3 * Simd.IntLanes), ownQ8, 3 * Simd.IntLanes);
        }
    }

    private static void Describe(ReadOnlySpan<short> bandsQ8, BandGaussian noise, Span<Pair> pairs)
    {
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            ref readonly GaussianLanes lanes = ref noise.Load(band);
            Vector128<short> yQ8 = Simd.Load(bandsQ8, band) & BandLanes.Mask(band);
            Vector128<short> zQ6 = Simd.MultiplyQ15(lanes.MeanQ8 - yQ8, lanes.InverseDeviationQ13);
            var all = new Pair(yQ8, lanes.MeanQ8, zQ6, lanes.LogDeviationQ6 & BandLanes.Mask(band));
            Span<Pair> own = pairs.Slice(band / 2, 4);
            own[0] = all.Spread(0);
            own[1] = all.Spread(1);
            own[2] = all.Spread(2);
            own[3] = all.Spread(3);
        }
    }

    /// <summary>Two bands four times over, and what they cost a component that the noise masks there.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Pair(
        Vector128<short> bandsQ8, Vector128<short> noiseQ8, Vector128<short> zQ6, Vector128<short> logsQ6)
    {
        public readonly Vector128<short> BandsQ8 = bandsQ8, NoiseQ8 = noiseQ8, ZQ6 = zQ6, LogsQ6 = logsQ6;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Pair Spread(int pair) =>
            new(Spread(BandsQ8, pair), Spread(NoiseQ8, pair), Spread(ZQ6, pair), Spread(LogsQ6, pair));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector128<short> Spread(Vector128<short> values, int pair) =>
            Vector128.Shuffle(values.AsInt32(), Vector128.Create(pair)).AsInt16();
    }

    /// <summary>The costs of four components so far.</summary>
    private struct Sums
    {
        private Vector128<int> _squaresQ13;
        private Vector128<short> _logsQ6;

        public readonly Vector128<int> CostsQ8
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => (_squaresQ13 + Simd.MultiplyPairs(_logsQ6, Simd.All(1 << 7))) >> 5;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Pair pair, ReadOnlySpan<short> entries, nint at)
        {
            Vector128<short> meansQ8 = Simd.Load(entries, at);
            Vector128<short> isSpeech = Vector128.GreaterThan(meansQ8, pair.NoiseQ8);
            Vector128<short> zQ6 = Simd.MultiplyQ15(meansQ8 - pair.BandsQ8, Simd.Load(entries, at + Simd.ShortLanes));
            zQ6 = Simd.Select(isSpeech, zQ6, pair.ZQ6);
            _logsQ6 += Simd.Select(isSpeech, Simd.Load(entries, at + 2 * Simd.ShortLanes), pair.LogsQ6);
            _squaresQ13 += Simd.MultiplyPairs(zQ6, zQ6);
        }
    }
}
