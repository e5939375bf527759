using Earshot.Features;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Augmentation;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The exercises that a method learns from, and the order in which it meets them.</summary>
/// <param name="Exercises">At least one.</param>
/// <param name="FrameCount">The frames of real speech behind them, which is what a prior is weighed against.</param>
/// <param name="Effort">The share of the usual time that is spent on them.</param>
internal sealed record Course(Exercise[] Exercises, int FrameCount, double Effort = 1)
{
    /// <summary>Of each lesson, with the lesson itself.</summary>
    private const int MostVersions = 5;

    /// <summary>Variations stop here, which bounds the time that they take.</summary>
    private const double MostSeconds = 2400;

    /// <summary>What a method goes through in all. More takes longer, and leaves less to chance.</summary>
    private const double StudySeconds = 1200;

    private const int MostPasses = 3;
    private const int SmallestBatch = 2;

    /// <summary>An exercise comes in <see cref="OtherVoice"/> each time that it is met.</summary>
    public bool ChangesVoices { get; init; }

    public static Course Of(Model model, Lesson[] lessons, double effort)
    {
        Lesson[] worded = Array.FindAll(lessons, lesson => lesson.HasWords);
        DecodingGraph[] sentences = Array.ConvertAll(worded, lesson => SentenceGraph.Of(model.Graph, lesson.Words));
        double seconds = worded.Sum(lesson => (double)lesson.Samples.Length) / Waveform.Rate;
        int count = (int)(worded.Length * Math.Clamp(effort * MostSeconds / seconds, 1, MostVersions));
        var variations = new Variations(worded);
        Exercise[] exercises = Shards.Map(
            [.. Enumerable.Range(0, count)],
            () => (Bands: new CleanBands(model.FrontEnd), Meter: new SnrMeter()),
            (worker, i) =>
            {
                Lesson lesson = variations.Make(i, worker.Meter);
                return new Exercise(worker.Bands.Extract(lesson.Samples, lesson.Spoken), sentences[i % worded.Length]);
            });
        int frameCount = exercises.Take(worded.Length).Sum(exercise => exercise.BandsQ8.Length);
        return new(exercises, frameCount, effort) { ChangesVoices = true };
    }

    /// <summary>All that is studied, in equal parts. A weight makes a part's sums stand for the real speech.</summary>
    public IEnumerable<(Exercise[] Batch, float Weight)> Batches(int count)
    {
        double usualFrames = Exercises.Average(exercise => exercise.BandsQ8.Length);
        double total = Effort * Math.Min(StudySeconds * Frames.PerSecond / usualFrames, MostPasses * Exercises.Length);
        var random = new Random(1);
        IEnumerable<Exercise> Pass()
        {
            Exercise[] order = [.. Exercises];
            random.Shuffle(order);
            return order;
        }

        return Enumerable.Range(0, int.MaxValue).SelectMany(_ => Pass())
            .Select(own => ChangesVoices ? own with { BandsQ8 = OtherVoice.Of(own.BandsQ8, random) } : own)
            .Chunk(Math.Max((int)(total / count), SmallestBatch))
            .Take(count)
            .Select(batch => (batch, (float)FrameCount / batch.Sum(exercise => exercise.BandsQ8.Length)));
    }
}
