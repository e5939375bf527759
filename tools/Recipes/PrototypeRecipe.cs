using Earshot.Acoustics.Neural;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tools.Recipes;

/// <summary>
/// Training of words on a network's embeddings: its stages, in order. docs/training.md gives the reasons.
/// </summary>
internal sealed class PrototypeRecipe(
    Clip[] clips, Augmenter augmenter, TrainingSettings settings, IProgressDisplay progress)
{
    /// <summary>Ten minutes. More other speech would take longer, and fill no more fillers.</summary>
    private const int MostOtherSamples = 600 * Waveform.Rate;

    private const int OtherPieceLength = 10 * Waveform.Rate;
    private const int CalibrationScenes = 60;

    /// <summary>
    /// Each clip is heard as it was recorded, and so many times in noise, which hides the same weak sounds in use.
    /// </summary>
    private const int NoisyCopies = 3;

    /// <param name="exemplars">For each of the topology's variants, the clip that it learns from.</param>
    public PrototypeMaster TrainWords(NetworkMaster network, Topology topology, int[] exemplars)
    {
        Encoder encoder = NetworkQuantizer.Quantize(network.Encoder, new Rounder());

        int takeCount = clips.Length * (1 + NoisyCopies);

        // The clips as they were recorded come first, and then their noisy copies. Each later number is a new take.
        Func<long, EmbeddedTake> CreateReader()
        {
            (var embed, var meter) = (EmbeddedTake.CreateMaker(network.FrontEnd, encoder), new SnrMeter());
            return number =>
            {
                (Clip clip, Random random) = (clips[number % clips.Length], Shards.RandomFor(settings.Seed, number));
                (int start, int end) = Cropping.FindSpeech(clip);
                var recorded = new Take(clip.Samples, start..end);
                return embed(
                    number < clips.Length ? recorded
                    : number < takeCount ? augmenter.Surround(recorded, meter, random)
                    : augmenter.Vary(clip.Samples, meter, random),
                    Array.ConvertAll(clip.Row.Words, word => Array.IndexOf(topology.Words, word)));
            };
        }

        EmbeddedTake[] takes = Shards.Stage("Embedding", takeCount, progress, CreateReader, (read, i) => read(i));
        IEnumerable<EmbeddedTake> ofVariants =
            from variant in Enumerable.Range(0, exemplars.Length)
            from copy in Enumerable.Range(0, 1 + NoisyCopies)
            select takes[copy * clips.Length + exemplars[variant]] with { Words = [topology.Words.Length + variant] };
        FloatLinear states =
            PrototypeEstimation.Words([.. takes, .. ofVariants], topology.SplitVariants(), network.Space!);
        int stepCount = (int)Math.Ceiling((double)settings.Epochs * clips.Length / DiscriminativeTrainer.BatchSize);
        if (stepCount > DiscriminativeTrainer.WarmUpSteps)
        {
            states = PrototypeMmi.Train(states, topology, CreateReader, stepCount, settings.Seed, progress);
        }

        return new PrototypeMaster(
            network.FrontEnd,
            network.Encoder,
            network.Space!,
            topology,
            states,
            Others: [],
            ConfidencePriors.Prototypes);
    }

    /// <param name="independence">How far calibrated weights take the place of the fixed ones.</param>
    public PrototypeMaster TrainRejection(PrototypeMaster master, Clip[] others, float independence)
    {
        master = master with { Others = FillersOf(others, master), Weights = ConfidencePriors.Prototypes };
        if (independence == 0)
        {
            return master.Checked();
        }

        progress.Begin("Calibrating the confidence", CalibrationScenes);
        Model model = Quantizer.Quantize(master, Quantizer.DefaultBits).Model;
        Outcome[] outcomes = new SceneSource(model, new SoundBank(clips, others), augmenter)
            .Play(CalibrationScenes, settings.Seed, decoder => decoder.FeaturesQ8, progress);
        short[] fixedQ8 = master.Weights.ConfidenceQ8;
        short[] weightsQ8 =
        [
            .. fixedQ8.Zip(
                LogisticRegression.FitQ8(outcomes, fixedQ8), (a, b) => (short)float.Lerp(a, b, independence)),
        ];
        return (master with { Weights = master.Weights with { ConfidenceQ8 = weightsQ8 } }).Checked();
    }

    private float[] FillersOf(Clip[] others, PrototypeMaster master)
    {
        var random = new Random(settings.Seed);
        short[][] pieces = [.. others.SelectMany(clip => clip.Samples.Chunk(OtherPieceLength))];
        random.Shuffle(pieces);
        int length = 0;
        pieces = [.. pieces.TakeWhile(piece => (length += piece.Length) <= MostOtherSamples)];
        Encoder encoder = NetworkQuantizer.Quantize(master.Encoder, new Rounder());
        EmbeddedTake[] takes = Shards.Stage(
            "Other speech",
            pieces.Length,
            progress,
            () => EmbeddedTake.CreateMaker(master.FrontEnd, encoder),
            (embed, i) => embed(new Take(pieces[i], 0..0), []));
        return PrototypeEstimation.Fillers(takes, master.Space, random);
    }
}
