using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// Sequential Kullback proximal estimation of the noise and the channel (Yao, ch. 1): after each frame, one Newton step
/// towards the values that make the likely sounds of speech fit it best.
/// </summary>
internal sealed class ProximalEstimator(IPosteriorSource posteriors, TrackerSettings settings, LogMath math)
    : SequentialEstimator(math)
{
    /// <summary>Belief in the noise of the lead-in: about what ten frames of it give.</summary>
    internal const long NoiseCurvatureQ16 = 40 << 16;

    /// <summary>Lower finds the noise sooner after a word, and lets the word's weak bands drag it further.</summary>
    internal const long LowestNoiseCurvatureQ16 = 12 << 16;

    /// <summary>Belief in a flat channel. With less, a short word's own colour is taken for the microphone's.</summary>
    internal const long ChannelCurvatureQ16 = 40 << 16;

    /// <summary>The thesis's 0.995. At the noise's rate, the channel would follow each vowel.</summary>
    internal const int ChannelForgettingQ15 = 32604;

    private BandValues<ProximalParameter> _noise;
    private BandValues<ProximalParameter> _channel;

    protected override void Start(Utterance utterance, ReadOnlySpan<short> noiseQ8)
    {
        posteriors.Load(utterance);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            _noise[band] = new ProximalParameter(noiseQ8[band], NoiseCurvatureQ16);
            _channel[band] = new ProximalParameter(0, ChannelCurvatureQ16);
        }
    }

    protected override void Update(int frame, ReadOnlySpan<short> bandsQ8, Span<short> noiseQ8, Span<short> channelQ8)
    {
        // Taking the channel off the bands and the noise is the same as adding it to the speech.
        BandValues<short> flatBandsQ8 = default, flatNoiseQ8 = default;
        Read(noiseQ8, channelQ8);
        SpeechLevel.Normalize(bandsQ8, 0, channelQ8, flatBandsQ8);
        SpeechLevel.Normalize(noiseQ8, 0, channelQ8, flatNoiseQ8);
        var observed = new NoisyFrame(flatBandsQ8, flatNoiseQ8, DeviationQ8);
        foreach ((BandGaussian speech, int probabilityQ15) in posteriors.PosteriorsOf(frame, observed, channelQ8))
        {
            for (int band = 0; band < Frames.BandCount && probabilityQ15 > 0; band++)
            {
                var expected = NoisyBand.Of(band, speech, flatNoiseQ8[band], DeviationQ8[band], Logs);
                _noise[band].Add(expected, flatBandsQ8[band], expected.NoiseShareQ8, probabilityQ15);
                _channel[band].Add(expected, flatBandsQ8[band], Fixed.OneQ8 - expected.NoiseShareQ8, probabilityQ15);
            }
        }

        for (int band = 0; band < Frames.BandCount; band++)
        {
            _noise[band].Step(settings.ForgettingQ15, settings.RelaxationQ8, LowestNoiseCurvatureQ16);
            _channel[band].Step(ChannelForgettingQ15, settings.RelaxationQ8, ChannelCurvatureQ16);
        }

        Read(noiseQ8, channelQ8);
    }

    private void Read(Span<short> noiseQ8, Span<short> channelQ8)
    {
        for (int band = 0; band < Frames.BandCount; band++)
        {
            (noiseQ8[band], channelQ8[band]) = ((short)_noise[band].ValueQ8, (short)_channel[band].ValueQ8);
        }
    }
}
