using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Sgmm;

/// <summary>
/// The phase-sensitive mismatch function (Lu, eq. 4), linearised at a class's mean μ for joint uncertainty decoding
/// (eq. 5): y = Hx + g + N(0, Φ). With C the DCT, n the noise and d = C⁺(n − μ),
/// <code>H = C diag[(1 + αe^(d/2)) / (1 + e^d + 2αe^(d/2))] C⁺,   Φ = (I − H)Σₙ(I − H)ᵀ</code>
/// and g makes the function exact at μ. The differences share H, and have g = 0.
/// </summary>
internal sealed class Mismatch
{
    public const int MaxPhaseFactorQ8 = 4 * Fixed.OneQ8;

    private const int Statics = MfccBlock.StaticCount, Width = MfccBlock.FeatureCount;
    private const int FromQ8 = FixedMatrix.FractionBits - 8;

    private static readonly int[] NoiseGainsQ8 = [Fixed.OneQ8, Deltas.FirstVarianceQ8, Deltas.SecondVarianceQ8];

    private readonly int _phaseFactorQ8;
    private readonly LogMath _math;

    /// <summary>C, from nats to features, and C⁺ᵀ.</summary>
    private readonly FixedMatrix _dct = new(Statics, Frames.BandCount), _dual = new(Statics, Frames.BandCount);

    private readonly FixedMatrix _inverseDct;
    private readonly int[] _noiseMeanQ20 = new int[Statics];
    private readonly FixedMatrix _noiseCovariance = new(Statics, Statics);

    /// <summary>H, and room for what is made of it.</summary>
    private readonly FixedMatrix _jacobian = new(Statics, Statics), _masked = new(Statics, Statics);

    private readonly FixedMatrix _half = new(Statics, Statics), _uncertainty = new(Statics, Statics);
    private readonly FixedMatrix _weighted = new(Statics, Frames.BandCount), _square = new(Width, Width);

    public Mismatch(AffineMap dct, int phaseFactorQ8, LogMath math)
    {
        (_phaseFactorQ8, _math) = (phaseFactorQ8, math);
        for (int row = 0; row < Statics; row++)
        {
            for (int band = 0; band < Frames.BandCount; band++)
            {
                long weightQ20 = (long)dct.Weights[row * dct.InputCount + band] << FixedMatrix.FractionBits;
                _dct[row, band] = FixedMatrix.Saturate(weightQ20 >> (dct.Shift + MfccBlock.Shift));
            }

            // The rows are orthogonal, so the pseudo-inverse has each of them over its squared length.
            long squareQ20 = Math.Max(FixedMatrix.DotQ20(_dct[row], _dct[row]), 1);
            for (int band = 0; band < Frames.BandCount; band++)
            {
                _dual[row, band] =
                    FixedMatrix.Saturate(((long)_dct[row, band] << FixedMatrix.FractionBits) / squareQ20);
            }
        }

        _inverseDct = _dual.Transposed();
    }

    /// <summary>
    /// Takes an utterance's noise to be the tracker's, averaged over the frames that may hold speech.
    /// </summary>
    public void Load(FeatureFrames frames)
    {
        (int first, int count) = frames.SpeechRegion.GetOffsetAndLength(frames.FramesReady);
        Span<int> meansQ20 = stackalloc int[Frames.BandCount], variancesQ20 = stackalloc int[Frames.BandCount];
        for (int band = 0; band < Frames.BandCount && count > 0; band++)
        {
            (long sumQ8, long squaresQ16) = (0, 0);
            for (int frame = first; frame < first + count; frame++)
            {
                sumQ8 += frames[frame].NoiseMeanQ8[band];
                squaresQ16 += frames[frame].NoiseDeviationQ8[band] * frames[frame].NoiseDeviationQ8[band];
            }

            meansQ20[band] = FixedMatrix.Saturate((sumQ8 << FromQ8) / count);
            variancesQ20[band] = FixedMatrix.Saturate((squaresQ16 << (FromQ8 - 8)) / count);
        }

        _dct.Apply(meansQ20, _noiseMeanQ20);
        Weigh(variancesQ20);
        _noiseCovariance.SetProduct(_weighted, _dct);
    }

    /// <summary>Writes a class as it sounds in the noise: Hμ + g, HΣHᵀ + Φ, and (HM)ᵀ.</summary>
    public void Distort(SgmmClass clean, Span<int> meanQ20, FixedMatrix covariance, FixedMatrix projection)
    {
        Linearize(clean.Mean[0], meanQ20);
        ApplyToRows(clean.Projection, projection);
        ApplyToRows(clean.Covariance, covariance);
        covariance.TransposeInto(_square);
        ApplyToRows(_square, covariance);
        for (int row = 0; row < Statics; row++)
        {
            for (int column = 0; column < Statics; column++)
            {
                _masked[row, column] = (row == column ? FixedMatrix.OneQ20 : 0) - _jacobian[row, column];
            }
        }

        _half.SetProduct(_masked, _noiseCovariance);
        _uncertainty.SetProduct(_half, _masked);
        for (int row = 0; row < Width; row++)
        {
            (int block, int own) = int.DivRem(row, Statics);
            for (int column = 0; column < Statics; column++)
            {
                ref int valueQ20 = ref covariance[row, block * Statics + column];
                valueQ20 =
                    FixedMatrix.Saturate(valueQ20 + ((long)_uncertainty[own, column] * NoiseGainsQ8[block] >> 8));
            }
        }
    }

    /// <summary>Finds H, and the noisy mean.</summary>
    private void Linearize(ReadOnlySpan<int> cleanQ20, Span<int> noisyQ20)
    {
        Span<int> gapsQ20 = stackalloc int[Statics];
        for (int i = 0; i < Statics; i++)
        {
            gapsQ20[i] = FixedMatrix.Saturate((long)_noiseMeanQ20[i] - cleanQ20[i]);
        }

        Span<int> liftsQ20 = stackalloc int[Frames.BandCount], slopesQ20 = stackalloc int[Frames.BandCount];
        _inverseDct.Apply(gapsQ20, liftsQ20);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            // The larger of speech and noise is taken out of the logarithm, so that every term is at most 1.
            int gapQ20 = liftsQ20[band];
            long ratioQ15 = _math.NegativeExpQ15((int)((Math.Abs((long)gapQ20) + (1 << FromQ8)) >> (FromQ8 + 1)));
            (long squareQ15, long crossQ15) = (ratioQ15 * ratioQ15 >> 15, ratioQ15 * _phaseFactorQ8 >> 8);
            long sumQ15 = Fixed.OneQ15 + squareQ15 + 2 * crossQ15;
            long speechQ15 = (gapQ20 > 0 ? squareQ15 : Fixed.OneQ15) + crossQ15;
            slopesQ20[band] = (int)((speechQ15 << FixedMatrix.FractionBits) / sumQ15);
            liftsQ20[band] =
                FixedMatrix.Saturate(Math.Max(gapQ20, 0) + ((long)_math.LogQ8((ulong)sumQ15, 15) << FromQ8));
        }

        Weigh(slopesQ20);
        _jacobian.SetProduct(_weighted, _dual);
        ApplyToBlocks(cleanQ20, noisyQ20);
        for (int i = 0; i < Statics; i++)
        {
            noisyQ20[i] = FixedMatrix.Saturate(cleanQ20[i] + FixedMatrix.DotQ20(_dct[i], liftsQ20));
        }
    }

    /// <summary>C diag(weights).</summary>
    private void Weigh(ReadOnlySpan<int> weightsQ20)
    {
        for (int row = 0; row < Statics; row++)
        {
            for (int band = 0; band < Frames.BandCount; band++)
            {
                _weighted[row, band] = FixedMatrix.MultiplyQ20(_dct[row, band], weightsQ20[band]);
            }
        }
    }

    private void ApplyToRows(FixedMatrix from, FixedMatrix into)
    {
        for (int row = 0; row < from.RowCount; row++)
        {
            ApplyToBlocks(from[row], into[row]);
        }
    }

    private void ApplyToBlocks(ReadOnlySpan<int> fromQ20, Span<int> intoQ20)
    {
        for (int at = 0; at < Width; at += Statics)
        {
            _jacobian.Apply(fromQ20[at..], intoQ20[at..]);
        }
    }
}
