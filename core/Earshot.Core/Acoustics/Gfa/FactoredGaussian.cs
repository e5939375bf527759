using System.Runtime.Intrinsics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Gfa;

/// <summary>
/// One Gaussian of a state with its word's factors, in the short form of Yao's eq. 3.6. With u the observation in the
/// Gaussian's deviations, Λ̃ the loadings in the same, t = Λ̃ᵀu and A = Λ̃ᵀΛ̃, Woodbury's identity gives for each
/// latent Gaussian
/// <code>cost = ½|u|² − ξᵀt − ½|E(t − Aξ)|² + ½ξᵀAξ + ln|K| − ln c,   K Kᵀ = I + FᵀAF,   E = K⁻¹Fᵀ</code>
/// K is well conditioned whatever Λ is. All but u and t is derived here, so a file holds only the free parameters.
/// </summary>
internal sealed class FactoredGaussian
{
    /// <summary>With this limit on u and the next on Λ̃, <see cref="GmmSet.MaxDimensions"/> products fit 2³¹.</summary>
    public const int DeviationLimitQ6 = 2047;

    private const int LoadingLimitQ10 = 8191;
    private const int LoadingBits = 10;

    private readonly short[][] _loadingsQ10;
    private readonly Term[] _terms;

    public FactoredGaussian(GfaModel model, int word, ReadOnlySpan<short> precisionsQ15, LogMath math)
    {
        FixedMatrix scaled = model.LoadingsOf(word), gram = new(model.FactorCount, model.FactorCount);
        _loadingsQ10 = new short[model.FactorCount][];
        for (int factor = 0; factor < model.FactorCount; factor++)
        {
            _loadingsQ10[factor] = Scale(scaled[factor], precisionsQ15);
        }

        gram.SetProduct(scaled, scaled);
        _terms = new Term[model.LatentCount];
        for (int latent = 0; latent < _terms.Length; latent++)
        {
            _terms[latent] = Term.Of(model.LatentOf(word, latent), gram, math);
        }
    }

    /// <summary>What the factors add to the diagonal Gaussian's cost, under each latent Gaussian.</summary>
    public void Score(ReadOnlySpan<short> deviationsQ6, Span<long> costsQ8)
    {
        Span<int> projectedQ20 = stackalloc int[_loadingsQ10.Length];
        for (int factor = 0; factor < projectedQ20.Length; factor++)
        {
            Vector128<int> sumsQ16 = default;
            for (nint i = 0; i < deviationsQ6.Length; i += Simd.ShortLanes)
            {
                sumsQ16 =
                    Simd.AddProducts(sumsQ16, Simd.Load<short>(_loadingsQ10[factor], i), Simd.Load(deviationsQ6, i));
            }

            projectedQ20[factor] =
                FixedMatrix.Saturate((long)Vector128.Sum(sumsQ16) << (FixedMatrix.FractionBits - 16));
        }

        for (int latent = 0; latent < _terms.Length; latent++)
        {
            costsQ8[latent] = _terms[latent].CostQ8(projectedQ20);
        }
    }

    /// <summary>Divides a row of Λᵀ by the deviations, and leaves in it exactly what the result holds.</summary>
    private static short[] Scale(Span<int> loadingsQ20, ReadOnlySpan<short> precisionsQ15)
    {
        const long Divisor = (long)GmmSet.PrecisionUnit / FeatureSet.Unit << (FixedMatrix.FractionBits - LoadingBits);
        short[] scaledQ10 = new short[loadingsQ20.Length];
        for (int i = 0; i < scaledQ10.Length; i++)
        {
            long scaled = (long)loadingsQ20[i] * precisionsQ15[i] / Divisor;
            scaledQ10[i] = (short)Math.Clamp(scaled, -LoadingLimitQ10, LoadingLimitQ10);
            loadingsQ20[i] = scaledQ10[i] << (FixedMatrix.FractionBits - LoadingBits);
        }

        return scaledQ10;
    }

    /// <param name="Whitening">E.</param>
    /// <param name="OffsetsQ20">EAξ.</param>
    private sealed record Term(FixedMatrix Mean, FixedMatrix Whitening, int[] OffsetsQ20, long ConstantQ8)
    {
        private const int ToQ8 = FixedMatrix.FractionBits - 8;

        public static Term Of(LatentGaussian latent, FixedMatrix gram, LogMath math)
        {
            int count = gram.RowCount;
            FixedMatrix half = new(count, count), inner = new(count, count), columns = latent.Root.Transposed();
            half.SetProduct(latent.Root, gram);
            inner.SetProduct(half, latent.Root);
            for (int i = 0; i < count; i++)
            {
                inner[i, i] = FixedMatrix.Saturate((long)inner[i, i] + FixedMatrix.OneQ20);
            }

            int logDeterminantQ8 = inner.FactorQ8(math);
            for (int i = 0; i < count; i++)
            {
                inner.Solve(columns[i]);
            }

            (FixedMatrix whitening, int[] pulledQ20, int[] offsetsQ20) =
                (columns.Transposed(), new int[count], new int[count]);
            gram.Apply(latent.Mean[0], pulledQ20);
            whitening.Apply(pulledQ20, offsetsQ20);
            long halfSquareQ8 = FixedMatrix.DotQ20(pulledQ20, latent.Mean[0]) >> (ToQ8 + 1);
            return new(latent.Mean, whitening, offsetsQ20, halfSquareQ8 + logDeterminantQ8 + latent.CostQ8);
        }

        public long CostQ8(ReadOnlySpan<int> projectedQ20)
        {
            long savedQ20 = FixedMatrix.DotQ20(projectedQ20, Mean[0]);
            for (int i = 0; i < projectedQ20.Length; i++)
            {
                long whiteQ20 = FixedMatrix.Saturate(FixedMatrix.DotQ20(projectedQ20, Whitening[i]) - OffsetsQ20[i]);
                savedQ20 += whiteQ20 * whiteQ20 >> (FixedMatrix.FractionBits + 1);
            }

            return ConstantQ8 - (savedQ20 >> ToQ8);
        }
    }
}
