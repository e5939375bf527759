using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>A model's best hypothesis for an utterance.</summary>
/// <param name="Spoken">The samples from its start to its end.</param>
/// <param name="Margin">Over the next phrase, in log odds.</param>
internal sealed record ClipResult(int[] Words, Range Spoken, double Confidence, double Margin);

/// <summary>Decoding and forced alignment of recordings, by the integer core. It is for one thread.</summary>
internal sealed class ClipDecoder(Model model)
{
    private readonly VerifyingDecoder _decoder = new(model, new RecognizerOptions());
    private readonly ClipPlayer _whole = new(model.FrontEnd);

    /// <summary>
    /// Each utterance that the device's endpointer finds, unless silence fits it better. It counts as spoken up to the
    /// endpoint, in case a last word was missed.
    /// </summary>
    public List<ClipResult> DecodeEach(short[] samples) =>
        Play(new ClipPlayer(model.FrontEnd, model.Search.Endpoint), samples, decoded =>
        {
            ClipResult result = Describe(decoded, decoded.Best, samples);
            int end = SampleAt(decoded.Utterance.PositionOf(decoded.Utterance.FrameCount - 1), samples);
            Range spoken = result.Spoken.Start..Math.Max(end, result.Spoken.End.Value);
            return decoded.Best.MarginOverSilenceQ8 > 0 ? result with { Spoken = spoken } : null;
        });

    /// <summary>The samples as one utterance; null if they are too few for any word.</summary>
    public ClipResult? Decode(short[] samples) =>
        Play(_whole, samples, decoded => Describe(decoded, decoded.Best, samples)).FirstOrDefault();

    /// <summary>Where the words lie; null if the samples are too few for them.</summary>
    public Range? Align(Segment segment) => Play(_whole, segment.Samples, decoded =>
        new ViterbiDecoder(model.Graph.Restrict(segment.Words))
            .Decode(decoded.Scorer, ViterbiDecoder.WidestBeamQ8) is Hypothesis forced
            ? Describe(
                decoded,
                forced.Upsample(model.Acoustics.SubsamplingFactor, decoded.Utterance.FrameCount),
                segment.Samples)
            : null).FirstOrDefault()?.Spoken;

    private static int SampleAt(long frame, short[] samples) => (int)Math.Clamp(frame * Frames.Hop, 0, samples.Length);

    private ClipResult Describe(DecodedUtterance decoded, Hypothesis path, short[] samples) => new(
        Array.ConvertAll(path.Words, word => word.Word),
        new Range(
            SampleAt(decoded.Utterance.PositionOf(path.Words[0].FirstFrame), samples),
            SampleAt(decoded.Utterance.PositionOf(path.Words[^1].LastFrame) + 1, samples)),
        (double)_decoder.ConfidenceQ15 / Fixed.OneQ15,
        (double)path.MarginOverRivalQ8 / Fixed.OneQ8 * model.Search.AcousticScaleQ15 / Fixed.OneQ15);

    private List<ClipResult> Play(ClipPlayer player, short[] samples, Func<DecodedUtterance, ClipResult?> describe)
    {
        _decoder.Reset();
        return player.Play(samples, own => _decoder.Decode(own) is DecodedUtterance decoded ? describe(decoded) : null);
    }
}
