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

    /// <summary>
    /// A transcript's clips come in turn and not at random, so that few examples leave none of them out.
    /// </summary>
    public bool TakesTurns { get; init; }

    /// <summary>A function from number to example, for one thread. Each example is valid until the next.</summary>
    public Func<long, Example> CreateReader() => CreateReader((frames, own) => new Example(frames.Cepstra, own));

    /// <summary>
    /// The same, for a caller that makes examples of its own from frames that are valid only meanwhile.
    /// </summary>
    public Func<long, T> CreateReader<T>(Func<FeatureFrames, Transcript, T> make)
    {
        var extractor = new FeatureExtractor(frontEnd);
        var meter = new SnrMeter();
        return number =>
        {
            Random random = Shards.RandomFor(seed, number);
            Clip[] alike = _byTranscript[number % _byTranscript.Length];
            Clip? clip = augmenter.HasNoise && random.Chance(NoiseAloneShare) ? null
                : TakesTurns ? alike[number / _byTranscript.Length % alike.Length]
                : random.Pick(alike);
            Take take = clip is null
                ? augmenter.NoiseAlone(meter, random)
                : augmenter.Vary(clip.Samples, meter, random);
            FeatureFrames frames = extractor.Extract(take.Samples);
            return make(frames, new Transcript(
                [.. (clip?.Row.Words ?? []).Select(word => Array.IndexOf(topology.Words, word))],
                FrameOf(take.Speech.Start)..FrameOf(take.Speech.End),
                frames.FramesReady));
        };
    }

    private static int FrameOf(Index sample) => NoisyFrameStream.MarginFrames + sample.Value / Frames.Hop;
}
