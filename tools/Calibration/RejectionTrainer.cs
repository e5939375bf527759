using Earshot.Confidence;
using Earshot.Text;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tools.Calibration;

/// <summary>Training of a master's verifier, once its words are trained, and calibration of its confidence.</summary>
internal static class RejectionTrainer
{
    /// <summary>In each epoch. More take longer, and teach little more.</summary>
    private const double TakesPerClip = 0.75;

    private const int FewestTakes = 1000;

    /// <summary>The fewest for a verifier that starts from the seed model's.</summary>
    private const int WindowsPerClass = 90;

    /// <summary>And these too if there is other speech, which is only a small share of what it hears.</summary>
    private const int WindowsForOthers = 2000;

    /// <summary>Their windows are kept in memory, at about 4 KB a take.</summary>
    private const int MostTakes = 240_000;

    private const int TakesPerScene = 150;
    private const int FewestScenes = 40;

    /// <summary>On held-out speakers, weights from 2 to 6 choose about equally well, and smaller ones worse.</summary>
    private const float FullRescoringWeight = 2.5f;

    /// <summary>With fewer clips of each word, the verifier's weight shrinks in proportion.</summary>
    private const float FullWeightClips = 500;

    /// <param name="master">
    /// Its words and their models stay as they are. A paper's scorer is never overruled, so that its words are its own.
    /// </param>
    /// <param name="others">Speech with no command in it; there may be none.</param>
    /// <param name="seedModel">Null if the recordings need none.</param>
    /// <param name="settings">The seed, and the epochs, which set the number of takes.</param>
    public static UtteranceMaster Train(
        UtteranceMaster master,
        Clip[] commands,
        Clip[] others,
        Augmenter augmenter,
        SeedModel? seedModel,
        TrainingSettings settings,
        IProgressDisplay progress)
    {
        (SoundBank training, SoundBank heldOut) = SoundBank.Split(commands, others);
        int wordCount = master.Topology.Words.Length;
        int fewest = seedModel is null ? FewestTakes : FewestWithSeedModel(wordCount, commands, others);
        int takeCount = (int)Math.Clamp(TakesPerClip * settings.Epochs * commands.Length, fewest, MostTakes);
        LabelledWindow[] windows = new WindowSource(OnDevice(master), master.Topology.IsLoop, training, augmenter)
            .Draw(takeCount, settings.Seed, progress);
        if (windows.Length == 0)
        {
            throw new InputException("no speech stands out in the recordings; check that they are not silent");
        }

        master = master with
        {
            Verifier = VerifierTrainer.Train(windows, wordCount, seedModel?.Verifier, settings.Seed, progress),
            RescoringWeight = master is StreamMaster
                ? 0
                : FullRescoringWeight * Math.Min(commands.Length / FullWeightClips / wordCount, 1),
        };
        if (seedModel is { Takes.Independence: 0 })
        {
            return master.Checked();
        }

        int sceneCount = Math.Max(takeCount / TakesPerScene, FewestScenes);
        progress.Begin("Calibrating the confidence", sceneCount);
        Outcome[] outcomes = new SceneSource(OnDevice(master), heldOut, augmenter)
            .Play(sceneCount, settings.Seed, decoder => decoder.FeaturesQ8, progress);
        float[] weights = LogisticRegression.Fit(outcomes, ConfidencePriors.Usual);
        if (seedModel is not null)
        {
            // The words were trained on the clips that are held out, and the fewer those are, the more it shows.
            float share = seedModel.Takes.Independence;
            weights = [.. master.ConfidenceWeights.Zip(weights, (a, b) => float.Lerp(a, b, share))];
        }

        return (master with { ConfidenceWeights = weights }).Checked();
    }

    /// <summary>Each word of a take gives a window, so fewer takes of phrases are needed.</summary>
    private static int FewestWithSeedModel(int wordCount, Clip[] commands, Clip[] others)
    {
        int windows =
            WindowsPerClass * (wordCount + NeuralVerifierModel.FillerCount) + (others is [] ? 0 : WindowsForOthers);
        return (int)(windows / commands.Average(clip => clip.Row.Words.Length));
    }

    private static Model OnDevice(UtteranceMaster master) => Quantizer.Quantize(master, Quantizer.DefaultBits).Model;
}
