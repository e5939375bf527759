using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Recipes;

/// <summary>
/// Frame labels for speech without a transcript: the English network's likeliest pdf in each step. They are
/// model-labelled and often wrong, but each stands for one sound, which is all that a subspace needs to learn from.
/// </summary>
internal static class SentenceLabeller
{
    /// <summary>Half an hour, which bounds the time and the memory.</summary>
    private const long MostSamples = 1800 * Waveform.Rate;

    /// <summary>Of one recording, which must fit an utterance however it is slowed and padded.</summary>
    private const int LongestSamples = 15 * Waveform.Rate;

    /// <summary>A pdf with fewer frames could not fix its vector.</summary>
    private const int FewestFrames = 40;

    /// <summary>
    /// The frames of each, and their states: the pause, one from <paramref name="firstState"/> on, or −1.
    /// </summary>
    public static (FeatureFrames Frames, int[] States)[] Label(
        Clip[] clips, Augmenter augmenter, FrontEnd frontEnd, int firstState, int seed, IProgressDisplay progress)
    {
        if (clips is [])
        {
            return [];
        }

        short[][] pieces =
            [.. clips.SelectMany(clip => clip.Samples.Chunk(LongestSamples)).Where(own => own.Length >= Frames.Length)];
        new Random(seed).Shuffle(pieces);
        long total = 0;
        pieces = [.. pieces.TakeWhile(own => (total += own.Length) <= MostSamples)];
        (FeatureFrames Frames, int[] Pdfs)[] labelled = Shards.Stage(
            "Labelling the sentences",
            pieces.Length,
            progress,
            () => (
                Extractor: new FeatureExtractor(frontEnd),
                Labeller: new Labeller(NetworkMaster.English),
                Meter: new SnrMeter()),
            (own, i) =>
            {
                short[] samples = augmenter.VaryWhole(pieces[i], own.Meter, Shards.RandomFor(~seed, i)).Samples;
                return (own.Extractor.Extract(samples).Clone(), own.Labeller.PdfsOf(samples));
            });
        Dictionary<int, int> states = labelled.SelectMany(own => own.Pdfs).CountBy(pdf => pdf)
            .Where(pdf => pdf.Key != Labeller.Silence && pdf.Value >= FewestFrames)
            .Select((pdf, i) => (pdf.Key, firstState + i))
            .Append((Labeller.Silence, Topology.PauseState))
            .ToDictionary();
        return Array.ConvertAll(
            labelled, own => (own.Frames, Array.ConvertAll(own.Pdfs, pdf => states.GetValueOrDefault(pdf, -1))));
    }

    private sealed class Labeller(NetworkMaster network)
    {
        public const int Silence = -1;

        private readonly FeatureExtractor _extractor = new(network.FrontEnd);
        private readonly FloatNetworkScorer _scorer = new(network.Encoder, network.Output, network.FrontEnd.Math);

        public int[] PdfsOf(short[] samples)
        {
            FeatureFrames frames = _extractor.Extract(samples);
            _scorer.Load(frames);
            int Best(int step, int first, int count) =>
                Enumerable.Range(first, count).MinBy(row => _scorer.CostQ8(step, row));

            // After the pdfs' rows come the phones', of which silence is the first.
            (int pdfCount, int phoneCount) = (network.Tying.PdfCount, network.Tying.Phones.Length);
            int PdfOf(int step) => Best(step, pdfCount, phoneCount) == pdfCount ? Silence : Best(step, 0, pdfCount);
            int[] steps = [.. Enumerable.Range(0, _scorer.FramesReady).Select(PdfOf)];
            int LabelOf(int frame) => steps[Math.Min(frame / NetworkInput.StepFrames, steps.Length - 1)];
            return [.. Enumerable.Range(0, frames.FramesReady).Select(LabelOf)];
        }
    }
}
