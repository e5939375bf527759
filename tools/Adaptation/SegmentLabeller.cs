using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Adaptation;

/// <summary>Segmentation and labelling of recordings. Confident results stand in for a missing transcript.</summary>
internal static class SegmentLabeller
{
    /// <summary>Lower learns from harder utterances, and from more mistakes and other speech.</summary>
    private const double LowestConfidence = 0.5;

    /// <summary>In log odds. The confidence tells commands from other speech better than from each other.</summary>
    private const double LeastMargin = 2;

    /// <summary>More gain little, and take time. Those with transcripts go first.</summary>
    private const int MostSegments = 1000;

    /// <param name="recordings">Each with its close twin, if it has one.</param>
    /// <param name="warn">Is told of transcripts that could not be used.</param>
    /// <returns>In a random order, which is always the same.</returns>
    public static Segment[] Label(
        Model model, (Clip Far, short[]? Close)[] recordings, Action<string> warn, IProgressDisplay progress)
    {
        Segment[][] parts = Shards.Stage("Finding utterances", recordings.Length, progress, Create, (splitter, i) =>
            splitter.Split(recordings[i].Far, recordings[i].Close).ToArray());
        RecordingSplitter Create() => new(model);
        WarnOfUnused([.. recordings.Select(recording => recording.Far.Row)], parts, warn);

        Segment[] pieces = [.. parts.SelectMany(part => part)];
        new Random(1).Shuffle(pieces);
        pieces = [.. pieces.OrderBy(piece => !piece.HasWords).Take(MostSegments)];

        // The model guesses better behind the equaliser, which wrong guesses hardly mislead.
        // None of its first guesses are kept: on those, no method could do better than the model as it is.
        Segment[] segments = Align(model, pieces, progress);
        return pieces.Any(piece => piece.IsGuessed) && segments.Length > 0
            ? Align(Equalizer.Adapt(model, segments), pieces, progress)
            : segments;
    }

    private static Segment[] Align(Model model, Segment[] pieces, IProgressDisplay progress)
    {
        static Segment Labelled(ClipDecoder decoder, Segment piece) =>
            piece.HasWords && decoder.Align(piece) is Range spoken ? piece with { Spoken = spoken }
            : piece.IsGuessed && decoder.Decode(piece.Samples) is ClipResult heard && IsConfident(heard)
                ? piece with { Words = heard.Words, Spoken = heard.Spoken }
            : piece with { Words = [] };

        progress.Begin("Finding words", pieces.Length);
        Segment[] segments = Shards.Map(pieces, () => new ClipDecoder(model), Labelled, progress);
        return Array.FindAll(segments, segment => segment.HasWords || segment.Close is not null);
    }

    private static bool IsConfident(ClipResult own) => own.Confidence >= LowestConfidence && own.Margin >= LeastMargin;

    private static void WarnOfUnused(ManifestRow[] rows, Segment[][] parts, Action<string> warn)
    {
        ManifestRow[] unused =
        [
            .. rows.Where((row, i) =>
                parts[i].All(segment => segment.Close is null)
                && 2 * parts[i].Sum(segment => segment.Words.Length) < row.Words.Length),
        ];
        if (unused is [ManifestRow first, ..])
        {
            string more = unused.Length > 1 ? $" and {unused.Length - 1} more" : "";
            warn($"{first.Origin ?? first.Path}{more}: most of the text is no phrase of the model, or was not found "
                + "in the recording, and is left out");
        }
    }
}
