using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>Segmentation of recordings and their transcripts into utterances. It is for one thread.</summary>
internal sealed class RecordingSplitter(Model model)
{
    /// <summary>The longest recording that is taken whole. The core's margins still fit beside it.</summary>
    private const int LongestWhole = 29 * Waveform.Rate;

    /// <summary>Kept before an utterance, for the noise estimate, and after it.</summary>
    private const int Lead = Waveform.Rate, Tail = Waveform.Rate / 2;

    private readonly ClipDecoder _decoder = new(model);

    /// <summary>An utterance whose transcript is no phrase of the model serves only as one of a pair.</summary>
    public IEnumerable<Segment> Split(Clip clip, short[]? close) =>
        from part in Parts(clip.Samples, clip.Row.Words)
        let words = model.Grammar.FindPhrase(string.Join(' ', part.Said)) ?? []
        where words.Length > 0 || clip.Row.Words.Length == 0 || close is not null
        select new Segment(clip.Samples[part.Samples], words)
        {
            Close = close is null ? null : StereoAlignment.Match(clip.Samples, part.Samples, close),
            IsGuessed = clip.Row.Words.Length == 0,
        };

    private bool IsPhrase(string[] words) => model.Grammar.FindPhrase(string.Join(' ', words)) is not null;

    private IEnumerable<(Range Samples, string[] Said)> Parts(short[] samples, string[] transcript)
    {
        bool fits = samples.Length <= LongestWhole;
        List<ClipResult> heard = fits && IsPhrase(transcript) ? [] : _decoder.DecodeEach(samples);
        if (fits && heard.Count <= 1)
        {
            return [(.., transcript)];
        }

        string[][] texts = [.. heard.Select(each => model.Grammar.TextOf(each.Words).Split(' '))];
        return LongTranscript.Share(transcript, texts, IsPhrase).Select((said, i) =>
        {
            (int start, int end) = (heard[i].Spoken.Start.Value, heard[i].Spoken.End.Value);
            int earliest = i > 0 ? (heard[i - 1].Spoken.End.Value + start) / 2 : 0;
            int latest = i + 1 < heard.Count ? (end + heard[i + 1].Spoken.Start.Value) / 2 : samples.Length;
            start = Math.Max(start - Lead, earliest);
            return (start..Math.Clamp(Math.Min(end + Tail, latest), start, start + LongestWhole), said);
        });
    }
}
