using Earshot.Compensation;
using Earshot.Enhancement;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot;

/// <summary>
/// A model's front end, from samples to compensated MFCCs. The recognizer and the trainers all get their stages here,
/// so a model is trained on exactly what the device computes.
/// </summary>
/// <param name="Mfcc">The window, FFT, mel and DCT tables.</param>
/// <param name="Settings">The limits of the compensation.</param>
/// <param name="GridCostQ7">
/// ln 11 − ln(3 + x): the cost of the integral's step, in a grid 3 + x deviations wide.
/// </param>
/// <param name="Prior">The GMM of clean speech.</param>
internal sealed record FrontEnd(
    LogMath Math, MfccTables Mfcc, CompensationSettings Settings, Curve GridCostQ7, SpeechPrior Prior)
{
    /// <summary>Adaptation learns them on bands that MMSE has compensated, and they serve for no others.</summary>
    public BandCorrections? Corrections { get; init; }

    /// <summary>No feature depends on a later frame: the level is a running one, and the noise the tracker's.</summary>
    public bool IsCausal { get; init; }

    /// <summary>
    /// The compensation that the model was trained with, and that it gets unless another is asked for.
    /// </summary>
    public CompensationMethod UsualCompensation { get; init; }

    /// <summary>Each frame carries its samples, for an acoustic model that reads them.</summary>
    public bool KeepsWaveform { get; init; }

    /// <summary>The oldest version of a file that can hold it.</summary>
    public int FormatVersion => UsualCompensation == CompensationMethod.Mmse && Corrections?.IsScaled != true ? 1 : 2;

    public CompensationMethod CompensationOf(RecognizerOptions options) => options.Compensation ?? UsualCompensation;

    /// <inheritdoc cref="EchoCanceller(int, MelFilterbank, LogMath, Action{ReadOnlySpan{short}})"/>
    public EchoCanceller CreateEchoCanceller(int channelCount, Action<ReadOnlySpan<short>> deliver) =>
        new(channelCount, Mfcc.Mel, Math, deliver);

    public NoisyFrameStream CreateStream(Action<NoisyFrame> deliver) =>
        new(new LogMelAnalyzer(Mfcc, Math), new NoiseTracker(Math), deliver, KeepsWaveform);

    /// <summary>It leaves the noise in, and the estimate of it as it is.</summary>
    public FeaturePipeline CreatePlainPipeline() => new(this, estimator: null, compensator: null);

    /// <param name="posteriors">For a proximal estimator; null takes them from the prior.</param>
    public IFeaturePipeline CreatePipeline(RecognizerOptions options, IPosteriorSource? posteriors = null)
    {
        // The default estimator is the stream's tracker run backwards too, which a causal front end leaves out.
        INoiseEstimator? estimator =
            IsCausal && options.Tracker.Kind == TrackerKind.Gated ? null : CreateEstimator(options.Tracker, posteriors);
        return IsCausal
            ? new CausalPipeline(CreateFeatureStream(options), Mfcc, estimator)
            : new FeaturePipeline(this, estimator, CreateCompensator(options))
            {
                FillsSilence = CompensationOf(options) == CompensationMethod.Jud,
            };
    }

    public FeatureStream CreateFeatureStream(RecognizerOptions options) => new(this, CreateCompensator(options));

    public INoiseEstimator CreateEstimator(TrackerSettings tracker, IPosteriorSource? posteriors) => tracker.Kind switch
    {
        TrackerKind.Gated => new GatedEstimator(Math),
        TrackerKind.FirstFrames => new FirstFramesEstimator(),
        TrackerKind.Em => new EmEstimator(Prior, Math, GridCostQ7),
        TrackerKind.Particles => new ParticleEstimator(Prior, Math),
        _ => new ProximalEstimator(posteriors ?? new PriorPosteriors(Prior, Math), tracker, Math),
    };

    private MmseCompensator? CreateCompensator(RecognizerOptions options) =>
        CompensationOf(options) == CompensationMethod.Mmse
            ? new MmseCompensator(Prior, Math, GridCostQ7, options.NBest ?? Settings.NBest)
            : null;
}
