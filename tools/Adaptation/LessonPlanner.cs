using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Adaptation;

/// <summary>Turns recordings into lessons. Without a transcript, the model's confident results stand in.</summary>
internal static class LessonPlanner
{
    /// <summary>Lower learns from harder utterances, and from more mistakes and other speech.</summary>
    private const double LowestConfidence = 0.5;

    /// <summary>In log odds. The confidence tells commands from other speech better than from each other.</summary>
    private const double LeastLead = 2;

    /// <summary>More gain little, and take time. Those with transcripts go first.</summary>
    private const int MostLessons = 1000;

    /// <param name="model">The model to adapt.</param>
    /// <param name="recordings">Each with its close twin, if it has one.</param>
    /// <param name="warn">Is told of transcripts that could not be used.</param>
    /// <param name="progress">Shows the work.</param>
    /// <returns>In a random order, which is always the same.</returns>
    public static Lesson[] Plan(
        Model model, (Clip Far, short[]? Close)[] recordings, Action<string> warn, IProgressDisplay progress)
    {
        progress.Begin("Finding utterances", recordings.Length);
        Lesson[][] parts = Shards.Map(recordings, () => new Splitter(model), (splitter, recording) =>
        {
            progress.Step();
            return splitter.Split(recording.Far, recording.Close).ToArray();
        });
        WarnOfUnused([.. recordings.Select(recording => recording.Far.Row)], parts, warn);

        Lesson[] pieces = [.. parts.SelectMany(part => part)];
        new Random(1).Shuffle(pieces);
        pieces = [.. pieces.OrderBy(piece => !piece.HasWords).Take(MostLessons)];

        // The model guesses better behind the equaliser, which wrong guesses hardly mislead.
        // None of its first guesses are kept: on those, no method could do better than the model as it is.
        Lesson[] lessons = Label(model, pieces, progress);
        return pieces.Any(piece => piece.IsGuessed) && lessons.Length > 0
            ? Label(Equalizer.Adapt(model, lessons), pieces, progress)
            : lessons;
    }

    private static Lesson[] Label(Model model, Lesson[] pieces, IProgressDisplay progress)
    {
        progress.Begin("Finding words", pieces.Length);
        Lesson[] lessons = Shards.Map(pieces, () => new Hearer(model), (hearer, piece) =>
        {
            progress.Step();
            return piece.HasWords && hearer.Locate(piece) is Range spoken ? piece with { Spoken = spoken }
                : piece.IsGuessed && hearer.Hear(piece.Samples) is Heard heard && IsConfident(heard)
                    ? piece with { Words = heard.Words, Spoken = heard.Spoken }
                : piece with { Words = [] };
        });
        return Array.FindAll(lessons, lesson => lesson.HasWords || lesson.Close is not null);
    }

    private static bool IsConfident(Heard heard) => heard.Confidence >= LowestConfidence && heard.Lead >= LeastLead;

    private static void WarnOfUnused(ManifestRow[] rows, Lesson[][] parts, Action<string> warn)
    {
        ManifestRow[] unused =
        [
            .. rows.Where((row, i) =>
                parts[i].All(lesson => lesson.Close is null)
                && 2 * parts[i].Sum(lesson => lesson.Words.Length) < row.Words.Length),
        ];
        if (unused is [ManifestRow first, ..])
        {
            string more = unused.Length > 1 ? $" and {unused.Length - 1} more" : "";
            warn($"{first.Origin ?? first.Path}{more}: most of the text is no phrase of the model, or was not found "
                + "in the recording, and is left out");
        }
    }
}
