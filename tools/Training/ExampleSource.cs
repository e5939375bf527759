using Earshot.Frontend;
using Earshot.Models;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Mixing;

namespace Earshot.Tools.Training;

/// <summary>One take, as the device would hear it.</summary>
/// <param name="Cepstra">From the integer core.</param>
/// <param name="Words">Indices into the vocabulary; none for noise alone.</param>
/// <param name="Speech">Roughly, the frames that hold the words.</param>
internal sealed record Example(Cepstra Cepstra, int[] Words, Range Speech)
{
    /// <summary>A word's faint start, and its faint end with the room's echo, may lie this far outside the loud part.</summary>
    private const int FramesBefore = 12;

    private const int FramesAfter = 18;

    /// <summary>
    /// Rules the words out where the clean clip had no speech. Left free, they learn to swallow the noise beside them.
    /// </summary>
    public void ConfineWords(FeatureMatrix emissions)
    {
        for (int state = Topology.PauseState + 1; state < emissions.RowCount; state++)
        {
            emissions[state][..Math.Clamp(Speech.Start.Value - FramesBefore, 0, emissions.FrameCount)].Clear();
            emissions[state][Math.Min(Speech.End.Value + FramesAfter, emissions.FrameCount)..].Clear();
        }
    }
}

/// <summary>An endless numbered series of examples. Each number gives the same example on any thread.</summary>
internal sealed class ExampleSource(Clip[] clips, Topology topology, Augmenter augmenter, FeatureModel features, int seed)
{
    /// <summary>Noise with no speech teaches the model to prefer a pause to a word.</summary>
    private const double NoiseAloneShare = 0.04;

    /// <summary>Clips are drawn by transcript first, so that a word with more recordings is not favoured.</summary>
    private readonly Clip[][] _byTranscript =
        [.. clips.GroupBy(clip => string.Join(' ', clip.Row.Words)).Select(group => group.ToArray())];

    /// <summary>A function from number to example, for one thread. Each example is valid until the next.</summary>
    public Func<long, Example> CreateReader()
    {
        var extractor = new FeatureExtractor(features, new RecognizerOptions());
        var meter = new SnrMeter();
        return number =>
        {
            Random random = Shards.RandomFor(seed, number);
            Clip? clip = augmenter.HasNoise && random.Chance(NoiseAloneShare)
                ? null
                : random.Pick(_byTranscript[number % _byTranscript.Length]);
            Take take = clip is null ? augmenter.NoiseAlone(meter, random) : augmenter.Vary(clip.Samples, meter, random);
            return new Example(
                extractor.Extract(take.Samples),
                [.. (clip?.Row.Words ?? []).Select(word => Array.IndexOf(topology.Words, word))],
                (take.Speech.Start.Value / Frames.Hop)..(take.Speech.End.Value / Frames.Hop));
        };
    }
}
