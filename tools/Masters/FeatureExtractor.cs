using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Tools.Masters;

/// <summary>Feature extraction from whole clips, by the integer core. It is for one thread.</summary>
internal sealed class FeatureExtractor(FrontEnd frontEnd, RecognizerOptions? options = null)
{
    /// <summary>Kept on each side of the words: about what the endpointer keeps.</summary>
    private const int Margin = 35 * Frames.Hop;

    private readonly IFeaturePipeline _pipeline = frontEnd.CreatePipeline(options ?? new());
    private readonly ClipPlayer _player = new(frontEnd);

    public static float[] ToNats(short[] bandsQ8) => Array.ConvertAll(bandsQ8, bandQ8 => (float)bandQ8 / Fixed.OneQ8);

    /// <summary>The result is valid until the next call.</summary>
    public FeatureFrames Extract(ReadOnlySpan<short> samples) => _player.Play(samples, _pipeline.Process)[0];

    /// <summary>The frames in and beside what is spoken.</summary>
    public BandFrame[] SpokenFrames(short[] samples, Range spoken)
    {
        (int start, int end) = (spoken.Start.GetOffset(samples.Length), spoken.End.GetOffset(samples.Length));
        return Bands(samples, (utterance, features, frame) =>
            utterance.PositionOf(frame) * Frames.Hop is var sample && sample >= start - Margin && sample < end + Margin
                ? BandFrame.Of(features[frame])
                : null);
    }

    /// <summary>The bands that the compensator sees of each frame but digital silence, in Q8.</summary>
    public short[][] NoisyBands(short[] samples) => Bands(samples, (utterance, features, frame) =>
        utterance[frame].IsSilent ? null : features[frame].NoisyBandsQ8.ToArray());

    private T[] Bands<T>(short[] samples, Func<Utterance, FeatureFrames, int, T?> take) =>
        _player.Play<T[]>(samples, utterance =>
        {
            FeatureFrames features = _pipeline.Process(utterance);
            IEnumerable<int> frames = Enumerable.Range(0, utterance.FrameCount);
            return [.. frames.Select(frame => take(utterance, features, frame)).OfType<T>()];
        })[0];
}
