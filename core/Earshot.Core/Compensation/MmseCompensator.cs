using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>The MMSE estimate of clean speech over the N best components of the prior (Jiang, eq. 19).</summary>
internal sealed class MmseCompensator : ICompensator
{
    private readonly SpeechPrior _prior;
    private readonly LogMath _math;
    private readonly ComponentSelector _selector;
    private readonly MmseIntegral _integral;
    private readonly BandGaussian _noise = new();
    private readonly BandMatrix _attenuationsQ8;
    private readonly int[] _costsQ8;
    private readonly int[] _posteriorsQ15;

    public MmseCompensator(SpeechPrior prior, LogMath math, Curve gridCostQ7, int nBest)
    {
        nBest = Math.Min(nBest, prior.Components.Length);
        _prior = prior;
        _math = math;
        _selector = new ComponentSelector(prior, nBest);
        _integral = new MmseIntegral(math, gridCostQ7);
        _attenuationsQ8 = new BandMatrix(nBest);
        _costsQ8 = new int[nBest];
        _posteriorsQ15 = new int[nBest];
    }

    public void Estimate(NoisyFrame frame, Span<short> attenuationsQ8)
    {
        _noise.Set(frame.NoiseMeanQ8, frame.NoiseDeviationQ8, _math);
        ReadOnlySpan<int> chosen = _selector.Select(frame.BandsQ8, _noise);
        _integral.Integrate(frame.BandsQ8, _prior.Components, chosen, _noise, _costsQ8, _attenuationsQ8);
        for (int rank = 0; rank < chosen.Length; rank++)
        {
            _costsQ8[rank] += _prior.WeightCostsQ8[chosen[rank]];
        }

        _math.ToShares(_costsQ8, _posteriorsQ15);
        attenuationsQ8 = attenuationsQ8[..Frames.BandStride];
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<int> lowerQ23 = default, upperQ23 = default;
            for (int rank = 0; rank < chosen.Length; rank++)
            {
                (Vector128<int> lowerQ8, Vector128<int> upperQ8) = Vector128.Widen(_attenuationsQ8.Load(rank, band));
                lowerQ23 += lowerQ8 * _posteriorsQ15[rank];
                upperQ23 += upperQ8 * _posteriorsQ15[rank];
            }

            Vector128<short> meansQ8 = Simd.Narrow(Simd.RoundShift(lowerQ23, 15), Simd.RoundShift(upperQ23, 15));
            Simd.Store(meansQ8 & BandLanes.Mask(band), attenuationsQ8, band);
        }
    }
}
