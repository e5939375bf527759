using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot;

/// <summary>
/// The part of a model that turns samples into cepstra. The recognizer and the trainer both get their stages here, so
/// a model is trained on exactly what the device computes.
/// </summary>
/// <param name="Math">Log and exp.</param>
/// <param name="Mfcc">The window, FFT, mel and DCT tables.</param>
/// <param name="Settings">The limits of the cleaning.</param>
/// <param name="GridCostQ7">
/// ln 11 − ln(3 + x): the cost of the integral's step, in a grid 3 + x deviations wide.
/// </param>
/// <param name="Prior">Clean speech.</param>
internal sealed record FrontEnd(
    LogMath Math, MfccTables Mfcc, CompensationSettings Settings, Curve GridCostQ7, SpeechPrior Prior)
{
    /// <summary>Adaptation learns them on bands that MMSE has cleaned, and they serve for no others.</summary>
    public BandCorrections? Corrections { get; init; }

    public NoisyFrameStream CreateStream(Action<NoisyFrame> deliver) =>
        new(new LogMelAnalyzer(Mfcc, Math), new NoiseTracker(Math), deliver);

    /// <summary>It leaves the noise in, and the estimate of it as it is.</summary>
    public FeaturePipeline CreatePlainPipeline() => new(Mfcc, Math, Settings, estimator: null, compensator: null);

    /// <param name="options">The estimator and the compensator.</param>
    /// <param name="posteriors">For a proximal estimator; null takes them from the prior.</param>
    public FeaturePipeline CreatePipeline(RecognizerOptions options, IPosteriorSource? posteriors = null)
    {
        ICompensator? compensator = options.Compensation == CompensationMethod.Mmse
            ? new MmseCompensator(Prior, Math, GridCostQ7, options.NBest ?? Settings.NBest)
            : null;
        INoiseEstimator estimator = CreateEstimator(options.Tracker, posteriors);
        return new(Mfcc, Math, Settings, estimator, compensator, compensator is null ? null : Corrections);
    }

    public INoiseEstimator CreateEstimator(TrackerSettings tracker, IPosteriorSource? posteriors) => tracker.Kind switch
    {
        TrackerKind.Gated => new GatedEstimator(Math),
        TrackerKind.FirstFrames => new FirstFramesEstimator(),
        TrackerKind.Em => new EmEstimator(Prior, Math, GridCostQ7),
        TrackerKind.Particles => new ParticleEstimator(Prior, Math),
        _ => new ProximalEstimator(posteriors ?? new PriorPosteriors(Prior, Math), tracker, Math),
    };
}
