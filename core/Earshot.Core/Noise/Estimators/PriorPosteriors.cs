using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>Posteriors of the best components of the clean-speech prior, each frame on its own.</summary>
internal sealed class PriorPosteriors(SpeechPrior prior, LogMath math) : IPosteriorSource
{
    internal const int NBest = 4;

    private readonly ComponentSelector _selector = new(prior, Math.Min(NBest, prior.Components.Length));
    private readonly BandGaussian _noise = new();
    private readonly Posterior[] _posteriors = new Posterior[NBest];

    public void Load(Utterance utterance)
    {
        // A frame's posteriors depend on no other frame.
    }

    public ReadOnlySpan<Posterior> PosteriorsOf(int frame, NoisyFrame observed, ReadOnlySpan<short> channelQ8)
    {
        _noise.Set(observed.NoiseMeanQ8, observed.NoiseDeviationQ8, math);
        ReadOnlySpan<int> chosen = _selector.Select(observed.BandsQ8, _noise);
        Span<int> costsQ8 = stackalloc int[chosen.Length];
        for (int rank = 0; rank < chosen.Length; rank++)
        {
            BandGaussian speech = prior.Components[chosen[rank]];
            costsQ8[rank] = prior.WeightCostsQ8[chosen[rank]];
            for (int band = 0; band < Frames.BandCount; band++)
            {
                var own = NoisyBand.Of(band, speech, observed.NoiseMeanQ8[band], observed.NoiseDeviationQ8[band], math);
                costsQ8[rank] += own.CostQ8(observed.BandsQ8[band], math);
            }
        }

        Span<int> probabilitiesQ15 = stackalloc int[chosen.Length];
        math.ToShares(costsQ8, probabilitiesQ15);
        for (int rank = 0; rank < chosen.Length; rank++)
        {
            _posteriors[rank] = new Posterior(prior.Components[chosen[rank]], probabilitiesQ15[rank]);
        }

        return _posteriors.AsSpan(0, chosen.Length);
    }
}
