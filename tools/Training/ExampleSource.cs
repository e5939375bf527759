using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Training;

/// <summary>An endless numbered series of examples. Each number gives the same example on any thread.</summary>
internal sealed class ExampleSource(
    Clip[] clips, Topology topology, Augmenter augmenter, FrontEnd frontEnd, int seed)
{
    /// <summary>Noise with no speech teaches the model to prefer a pause to a word.</summary>
    private const double NoiseAloneShare = 0.04;

    /// <summary>Clips are drawn by transcript first, so that a word with more recordings is not favoured.</summary>
    private readonly Clip[][] _byTranscript =
        [.. clips.GroupBy(clip => clip.Row.Text).Select(group => group.ToArray())];

    /// <summary>A function from number to example, for one thread. Each example is valid until the next.</summary>
    public Func<long, Example> CreateReader()
    {
        var extractor = new FeatureExtractor(frontEnd);
        var meter = new SnrMeter();
        return number =>
        {
            Random random = Shards.RandomFor(seed, number);
            Clip? clip = augmenter.HasNoise && random.Chance(NoiseAloneShare)
                ? null
                : random.Pick(_byTranscript[number % _byTranscript.Length]);
            Take take = clip is null
                ? augmenter.NoiseAlone(meter, random)
                : augmenter.Vary(clip.Samples, meter, random);
            return new Example(
                extractor.Extract(take.Samples).Cepstra,
                [.. (clip?.Row.Words ?? []).Select(word => Array.IndexOf(topology.Words, word))],
                FrameOf(take.Speech.Start)..FrameOf(take.Speech.End));
        };
    }

    private static int FrameOf(Index sample) => NoisyFrameStream.MarginFrames + sample.Value / Frames.Hop;
}
