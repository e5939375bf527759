using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Tools.Adaptation.Lessons;

/// <summary>What a model made of an utterance.</summary>
/// <param name="Words">The likeliest phrase.</param>
/// <param name="Spoken">The samples from its start to its end.</param>
/// <param name="Confidence">From 0 to 1.</param>
/// <param name="Lead">Over the next phrase, in log odds.</param>
internal sealed record Heard(int[] Words, Range Spoken, double Confidence, double Lead);

/// <summary>Runs the integer core on recordings. It is for one thread.</summary>
internal sealed class Hearer(Model model)
{
    private readonly VerifyingDecoder _decoder = new(model, new RecognizerOptions());

    /// <summary>
    /// Each utterance that the device's endpointer finds, unless silence fits it better. It counts as spoken up to the
    /// endpoint, in case a last word was missed.
    /// </summary>
    public List<Heard> HearEach(short[] samples)
    {
        List<Heard> all = [];
        Run(samples, new Endpointer(model.Search.Endpoint, utterance =>
        {
            if (_decoder.Decode(utterance) is { Best.MarginOverSilenceQ8: > 0 } decoding)
            {
                Heard heard = Describe(decoding, samples.Length);
                long end = Math.Min(utterance.PositionOf(utterance.FrameCount - 1) * Frames.Hop, samples.Length);
                all.Add(heard with { Spoken = heard.Spoken.Start..Math.Max((int)end, heard.Spoken.End.Value) });
            }
        }));
        return all;
    }

    /// <summary>The samples as one utterance; null if they are too few for any word.</summary>
    public Heard? Hear(short[] samples)
    {
        Heard? heard = null;
        Run(samples, new WholeStreamSegmenter(utterance =>
            heard = _decoder.Decode(utterance) is DecodedUtterance decoding ? Describe(decoding, samples.Length) : null));
        return heard;
    }

    /// <summary>Where the words lie; null if the samples are too few for them.</summary>
    public Range? Locate(Lesson lesson)
    {
        Range? spoken = null;
        var search = new ViterbiDecoder(SentenceGraph.Of(model.Graph, lesson.Words));
        Run(lesson.Samples, new WholeStreamSegmenter(utterance =>
        {
            if (_decoder.Decode(utterance) is DecodedUtterance decoding
                && search.Decode(decoding.Scorer, ViterbiDecoder.WidestBeamQ8) is Hypothesis forced)
            {
                spoken = SamplesOf(forced, utterance, lesson.Samples.Length);
            }
        }));
        return spoken;
    }

    private static Range SamplesOf(Hypothesis path, Utterance utterance, int sampleCount)
    {
        int SampleAt(long position) => (int)Math.Clamp(position * Frames.Hop, 0, sampleCount);
        (int first, int last) = (path.Words[0].FirstFrame, path.Words[^1].LastFrame);
        return SampleAt(utterance.PositionOf(first))..SampleAt(utterance.PositionOf(last) + 1);
    }

    private Heard Describe(DecodedUtterance decoding, int sampleCount) => new(
        Array.ConvertAll(decoding.Best.Words, word => word.Word),
        SamplesOf(decoding.Best, decoding.Utterance, sampleCount),
        (double)_decoder.ConfidenceQ15 / Fixed.OneQ15,
        (double)decoding.Best.MarginOverRivalQ8 / Fixed.OneQ8 * model.Search.AcousticScaleQ15 / Fixed.OneQ15);

    private void Run(short[] samples, ISegmenter segmenter)
    {
        new ClipPlayer(model.FrontEnd, segmenter).Play(samples);
        _decoder.Reset();
    }
}
