using Earshot.Features;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Augmentation;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The batch sampler: the examples that a method learns from, and their order.</summary>
/// <param name="Examples">At least one.</param>
/// <param name="FrameCount">The frames of real speech behind them, which is what a prior is weighed against.</param>
/// <param name="Effort">The share of the usual time that is spent on them.</param>
internal sealed record BatchSampler(AdaptationExample[] Examples, int FrameCount, double Effort = 1)
{
    /// <summary>Of each segment, with the segment itself.</summary>
    private const int MostVersions = 5;

    /// <summary>Perturbed copies stop here, which bounds the time that they take.</summary>
    private const double MostSeconds = 2400;

    /// <summary>What a method goes through in all. More takes longer, and leaves less to chance.</summary>
    private const double TrainingSeconds = 1200;

    private const int MostPasses = 3;
    private const int SmallestBatch = 2;

    /// <summary>Each example gets a new <see cref="VoicePerturbation"/> whenever it is drawn.</summary>
    public bool PerturbsVoices { get; init; }

    public static BatchSampler Of(Model model, Segment[] segments, double effort)
    {
        Segment[] worded = Array.FindAll(segments, segment => segment.HasWords);
        DecodingGraph[] numerators = Array.ConvertAll(worded, segment => model.Graph.Restrict(segment.Words));
        double seconds = worded.Sum(segment => (double)segment.Samples.Length) / Waveform.Rate;
        int count = (int)(worded.Length * Math.Clamp(effort * MostSeconds / seconds, 1, MostVersions));
        var perturbation = new WaveformPerturbation(worded);
        AdaptationExample[] examples = Shards.Map(
            [.. Enumerable.Range(0, count)],
            () => AdaptationExample.CreateExtractor(model.FrontEnd),
            (own, i) => new AdaptationExample(perturbation.Make(i).Frames(own), numerators[i % worded.Length]));
        int frameCount = examples.Take(worded.Length).Sum(example => example.Frames.Length);
        return new(examples, frameCount, effort) { PerturbsVoices = true };
    }

    /// <summary>
    /// All that is learned from, in equal parts. A weight makes a part's sums stand for the real speech.
    /// </summary>
    public IEnumerable<(AdaptationExample[] Batch, float Weight)> Batches(int count)
    {
        double usualFrames = Examples.Average(example => example.Frames.Length);
        double total =
            Effort * Math.Min(TrainingSeconds * Frames.PerSecond / usualFrames, MostPasses * Examples.Length);
        var random = new Random(1);
        IEnumerable<AdaptationExample> Pass()
        {
            AdaptationExample[] order = [.. Examples];
            random.Shuffle(order);
            return order;
        }

        return Enumerable.Range(0, int.MaxValue).SelectMany(_ => Pass())
            .Select(own => PerturbsVoices ? own with { Frames = VoicePerturbation.Apply(own.Frames, random) } : own)
            .Chunk(Math.Max((int)(total / count), SmallestBatch))
            .Take(count)
            .Select(batch => (batch, (float)FrameCount / batch.Sum(example => example.Frames.Length)));
    }
}
