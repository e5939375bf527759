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

    /// <param name="hasOwnSurroundings">
    /// The augmenter has the user's noises or rooms, so each clip is heard in them too.
    /// </param>
    public PrototypeMaster TrainWords(NetworkMaster network, Topology topology, bool hasOwnSurroundings)
    {
        Encoder encoder = NetworkQuantizer.Quantize(network.Encoder, new Rounder());

        // The first numbers are the clips as they were recorded, and each later one is a new take.
        Func<long, EmbeddedTake> CreateReader()
        {
            (var embed, var meter) = (EmbeddedTake.CreateMaker(network.FrontEnd, encoder), new SnrMeter());
            return number =>
            {
                Clip clip = clips[number % clips.Length];
                (int start, int end) = Cropping.FindSpeech(clip);
                return embed(
                    number < clips.Length
                        ? new Take(clip.Samples, start..end)
                        : augmenter.Vary(clip.Samples, meter, Shards.RandomFor(settings.Seed, number)),
                    Array.ConvertAll(clip.Row.Words, word => Array.IndexOf(topology.Words, word)));
            };
        }

        EmbeddedTake[] takes = Shards.Stage(
            "Embedding", clips.Length * (hasOwnSurroundings ? 2 : 1), progress, CreateReader, (read, i) => read(i));
        FloatLinear states = PrototypeEstimation.Words(takes, topology, network.Space!);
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
