using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Noise;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>A model's best hypothesis for an utterance.</summary>
/// <param name="Spoken">The samples from its start to its end.</param>
/// <param name="Margin">Over the next phrase, in log odds.</param>
internal sealed record ClipResult(int[] Words, Range Spoken, double Confidence, double Margin);

/// <summary>Decoding and forced alignment of recordings, by the integer core. It is for one thread.</summary>
internal sealed class ClipDecoder(Model model)
{
    private Func<short[], List<DecodedPhrase>> Listen => field ??= CreatePlayer(new());

    private Func<short[], List<DecodedPhrase>> HearWhole => field ??= CreatePlayer(new() { SingleUtterance = true });

    private UtteranceDecoder Scores => field ??= new(model, new RecognizerOptions());

    private ClipPlayer Whole => field ??= new(model.FrontEnd);

    /// <summary>
    /// Each result that a listening device would give, unless silence fits it better. It counts as spoken up to when
    /// it was given, in case a last word was missed.
    /// </summary>
    public List<ClipResult> DecodeEach(short[] samples)
    {
        List<DecodedPhrase> phrases = Listen(samples).FindAll(phrase => phrase.IsAudible);
        return [.. phrases.Select((phrase, i) => Describe(phrase, EndOf(i), samples))];

        long EndOf(int i) => Math.Max(
            Math.Min(
                phrases[i].Utterance.LastFrame,
                phrases.ElementAtOrDefault(i + 1)?.Words[0].FirstFrame ?? long.MaxValue),
            phrases[i].Words[^1].EndFrame);
    }

    /// <summary>The samples as one utterance; null if they are too few for any word.</summary>
    public ClipResult? Decode(short[] samples) =>
        HearWhole(samples) is [DecodedPhrase phrase] ? Describe(phrase, phrase.Words[^1].EndFrame, samples) : null;

    /// <summary>Where the words lie; null if the samples are too few for them.</summary>
    public Range? Align(Segment segment) =>
        Whole.Play(segment.Samples, utterance => Align(segment, utterance)).FirstOrDefault()?.Spoken;

    private static int SampleAt(long frame, short[] samples) => (int)Math.Clamp(frame * Frames.Hop, 0, samples.Length);

    private static ClipResult Describe(DecodedPhrase phrase, long endFrame, short[] samples) => new(
        Array.ConvertAll(phrase.Words, word => word.Word),
        SampleAt(phrase.Words[0].FirstFrame, samples)..SampleAt(endFrame, samples),
        (double)phrase.ConfidenceQ15 / Fixed.OneQ15,
        (double)phrase.MarginQ8 / Fixed.OneQ8);

    private ClipResult? Align(Segment segment, Utterance utterance)
    {
        var search = new ViterbiDecoder(model.Graph.Restrict(segment.Words));
        if (Scores.Decode(utterance) is not DecodedUtterance decoded
            || search.Decode(decoded.Scorer, ViterbiDecoder.WidestBeamQ8) is not Hypothesis forced)
        {
            return null;
        }

        AlignedWord[] words = forced.Upsample(model.Acoustics.SubsamplingFactor, utterance.FrameCount).Words;
        (long first, long end) =
            (utterance.PositionOf(words[0].FirstFrame), utterance.PositionOf(words[^1].LastFrame) + 1);
        return new(segment.Words, SampleAt(first, segment.Samples)..SampleAt(end, segment.Samples), 0, 0);
    }

    private Func<short[], List<DecodedPhrase>> CreatePlayer(RecognizerOptions options)
    {
        List<DecodedPhrase> phrases = [];
        IPhraseDecoder decoder = PhraseDecoders.Create(model, options, wake: null, phrases.Add, new());
        NoisyFrameStream frames = model.FrontEnd.CreateStream(decoder.Add);
        return samples =>
        {
            phrases.Clear();
            frames.Accept(samples);
            frames.Finish();
            decoder.Finish();
            return [.. phrases];
        };
    }
}
