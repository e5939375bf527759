using Earshot.Compensation;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Tools.Masters;

/// <summary>Runs the integer core on a whole clip, as <c>recognize --single</c> does, up to its features.</summary>
internal sealed class FeatureExtractor
{
    private readonly FeaturePipeline _pipeline;
    private readonly ClipPlayer _player;
    private FeatureFrames _features = new(0);
    private Action<Utterance>? _inspect;

    public FeatureExtractor(FrontEnd features, RecognizerOptions options)
    {
        _pipeline = features.CreatePipeline(options);
        var segmenter = new WholeStreamSegmenter(utterance =>
        {
            _features = _pipeline.Process(utterance);
            _inspect?.Invoke(utterance);
        });
        _player = new ClipPlayer(features, segmenter);
    }

    /// <summary>The result is valid until the next call.</summary>
    public FeatureFrames Extract(ReadOnlySpan<short> samples) => Run(samples, null);

    /// <summary>Writes the log-mel bands that the compensator sees of a clip, relative to its speech level.</summary>
    public void ExtractBands(ReadOnlySpan<short> samples, FeatureMatrix bands) => Run(samples, utterance =>
    {
        Span<short> relativeQ8 = stackalloc short[Frames.BandStride];
        int[] sounding = [.. Enumerable.Range(0, utterance.FrameCount).Where(frame => !utterance[frame].IsSilent)];
        bands.Reset(Frames.BandStride, sounding.Length);
        for (int frame = 0; frame < sounding.Length; frame++)
        {
            SpeechLevel.Normalize(utterance[sounding[frame]].BandsQ8, _features.LevelQ8, relativeQ8);
            for (int band = 0; band < Frames.BandCount; band++)
            {
                bands[band, frame] = (float)relativeQ8[band] / Fixed.OneQ8;
            }
        }
    });

    private FeatureFrames Run(ReadOnlySpan<short> samples, Action<Utterance>? inspect)
    {
        _inspect = inspect;
        _player.Play(samples);
        return _features;
    }
}
