using System.Runtime.Intrinsics;
using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Compensation;

/// <summary>
/// Picks the N components of the prior that are worth integrating (Jiang, eq. 17). The cheap first estimate takes each
/// noisy band to be whichever is louder, the component or the noise, so that a masked band counts against no one.
/// </summary>
internal sealed class ComponentSelector(SpeechPrior prior, int count)
{
    private readonly int[] _chosen = new int[count];
    private readonly int[] _costsQ8 = new int[count];

    /// <summary>The indices of the best components, best first.</summary>
    public ReadOnlySpan<int> Select(ReadOnlySpan<short> bandsQ8, BandGaussian noise)
    {
        bandsQ8 = bandsQ8[..Frames.BandStride];
        _costsQ8.AsSpan().Fill(int.MaxValue);
        for (int k = 0; k < prior.Components.Length; k++)
        {
            BandGaussian speech = prior.Components[k];
            int costQ8 = prior.WeightCostsQ8[k]
                + (Simd.IsSupported ? CostVector(bandsQ8, speech, noise) : CostScalar(bandsQ8, speech, noise));
            if (costQ8 < _costsQ8[^1])
            {
                Insert(k, costQ8);
            }
        }

        return _chosen;
    }

    internal static int CostVector(ReadOnlySpan<short> bandsQ8, BandGaussian speech, BandGaussian noise)
    {
        Vector128<int> sumsQ13 = Vector128<int>.Zero;
        Vector128<short> logDeviationsQ6 = Vector128<short>.Zero;
        for (nint i = 0; i < Frames.BandStride; i += Simd.ShortLanes)
        {
            Vector128<short> speechQ8 = Simd.Load<short>(speech.MeanQ8, i);
            Vector128<short> noiseQ8 = Simd.Load<short>(noise.MeanQ8, i);
            Vector128<short> isSpeech = Vector128.GreaterThan(speechQ8, noiseQ8);
            Vector128<short> inverseQ13 = Vector128.ConditionalSelect(
                isSpeech,
                Simd.Load<short>(speech.InverseDeviationQ13, i),
                Simd.Load<short>(noise.InverseDeviationQ13, i));
            logDeviationsQ6 += Vector128.ConditionalSelect(
                isSpeech, Simd.Load<short>(speech.LogDeviationQ6, i), Simd.Load<short>(noise.LogDeviationQ6, i));
            Vector128<short> zQ6 =
                Simd.MultiplyQ15(Simd.Load(bandsQ8, i) - Vector128.Max(speechQ8, noiseQ8), inverseQ13);
            sumsQ13 = Simd.AddProducts(sumsQ13, zQ6, zQ6);
        }

        return Vector128.Sum(Simd.AddProducts(sumsQ13, logDeviationsQ6, Vector128.Create((short)(1 << 7)))) >> 5;
    }

    internal static int CostScalar(ReadOnlySpan<short> bandsQ8, BandGaussian speech, BandGaussian noise)
    {
        // z² in Q12 is z²/2 in Q13. Each is under 2²⁶, so 25 of them fit.
        int sumQ13 = 0;
        for (int band = 0; band < Frames.BandStride; band++)
        {
            BandGaussian louder = speech.MeanQ8[band] > noise.MeanQ8[band] ? speech : noise;
            int zQ6 = Fixed.MultiplyQ15(bandsQ8[band] - louder.MeanQ8[band], louder.InverseDeviationQ13[band]);
            sumQ13 += zQ6 * zQ6 + (louder.LogDeviationQ6[band] << 7);
        }

        return sumQ13 >> 5;
    }

    private void Insert(int component, int costQ8)
    {
        int rank = _chosen.Length - 1;
        for (; rank > 0 && _costsQ8[rank - 1] > costQ8; rank--)
        {
            _costsQ8[rank] = _costsQ8[rank - 1];
            _chosen[rank] = _chosen[rank - 1];
        }

        _costsQ8[rank] = costQ8;
        _chosen[rank] = component;
    }
}
