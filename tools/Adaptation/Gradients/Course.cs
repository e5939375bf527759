using Earshot.Frontend;
using Earshot.Search;
using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Mixing;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The exercises that a method learns from, and the order in which it meets them.</summary>
/// <param name="Exercises">At least one.</param>
/// <param name="FrameCount">The frames of real speech behind them, which is what a prior is weighed against.</param>
internal sealed record Course(Exercise[] Exercises, int FrameCount)
{
    /// <summary>Of each lesson, with the lesson itself.</summary>
    private const int MostVersions = 5;

    /// <summary>Variations stop here, which bounds the time that they take.</summary>
    private const double MostSeconds = 3000;

    public static Course Of(Model model, Lesson[] lessons)
    {
        Lesson[] worded = Array.FindAll(lessons, lesson => lesson.HasWords);
        WordGraph[] sentences = Array.ConvertAll(worded, lesson => SentenceGraph.Of(model.Graph, lesson.Words));
        double seconds = worded.Sum(lesson => (double)lesson.Samples.Length) / Waveform.Rate;
        int count = (int)(worded.Length * Math.Clamp(MostSeconds / seconds, 1, MostVersions));
        var variations = new Variations(worded);
        Exercise[] exercises = Shards.Map(
            [.. Enumerable.Range(0, count)],
            () => (Bands: new CleanBands(model.Features), Meter: new SnrMeter()),
            (worker, i) =>
            {
                Lesson lesson = variations.Make(i, worker.Meter);
                return new Exercise(worker.Bands.Extract(lesson.Samples, lesson.Spoken), sentences[i % worded.Length]);
            });
        return new Course(exercises, exercises.Take(worded.Length).Sum(exercise => exercise.BandsQ8.Length));
    }

    /// <summary>
    /// Batches of about so many seconds, without end. The weight makes a batch's sums stand for all the real speech.
    /// </summary>
    public IEnumerable<(Exercise[] Batch, float Weight)> Batches(double seconds)
    {
        (Exercise[] order, var random, List<Exercise> batch, int frames) = ([.. Exercises], new Random(1), [], 0);
        while (true)
        {
            random.Shuffle(order);
            foreach (Exercise exercise in order)
            {
                batch.Add(exercise);
                frames += exercise.BandsQ8.Length;
                if (frames >= seconds * Frames.PerSecond || batch.Count == order.Length)
                {
                    yield return ([.. batch], (float)FrameCount / frames);
                    (batch, frames) = ([], 0);
                }
            }
        }
    }
}
