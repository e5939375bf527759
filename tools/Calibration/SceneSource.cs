using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Calibration;

/// <summary>One result's cues, and whether it was a command that was really given.</summary>
internal sealed record Outcome(double[] Cues, bool IsRight);

/// <summary>The numbers, in Q8, that a judge has gathered about its last result.</summary>
internal delegate ReadOnlySpan<int> Evidence(VerifyingDecoder decoder);

/// <summary>
/// Plays the model half minutes of a device's day, and notes how its results turn out. What is said in these scenes,
/// and how often, is what a confidence means: of the results near 0.9 here, nine in ten are right.
/// </summary>
internal sealed class SceneSource(Model model, SoundBank bank, Augmenter augmenter)
{
    private const int SceneLength = 25 * Waveform.Rate;

    /// <summary>Scenes of conversation. More of them make a command that follows talk less credible.</summary>
    private const double ConversationShare = 0.45;

    private const double LevelDecibels = 4;

    /// <summary>The verifier knows the recorded other words; made ones stand for those that it does not.</summary>
    private readonly (double Share, Func<Random, Stimulus> Draw)[] _commanding =
    [
        (0.68, bank.Command), (0.16, bank.OtherWord), (0.04, bank.Syllables), (0.03, bank.Hybrid),
        (0.07, bank.Disturbance), (0.02, bank.Talk),
    ];

    private readonly (double Share, Func<Random, Stimulus> Draw)[] _conversing =
        [(0.92, bank.Talk), (0.05, bank.Syllables), (0.03, bank.Command)];

    /// <summary>A command counts as heard with up to this share of its words wrong.</summary>
    public double ForgivenShare { get; init; }

    public Outcome[] Play(int sceneCount, int seed, IProgressDisplay progress)
    {
        progress.Begin("Calibrating the confidence", sceneCount);
        return Play(sceneCount, seed, decoder => decoder.FeaturesQ8, progress);
    }

    /// <summary>Each scene is a step of the stage that the progress is in.</summary>
    public Outcome[] Play(int sceneCount, int seed, Evidence evidence, IProgressDisplay progress)
    {
        var outcomes = new List<Outcome>[sceneCount];
        var workers = Array.ConvertAll(new int[Math.Min(sceneCount, Shards.Count)], _ =>
        {
            var decoder = new VerifyingDecoder(model, new RecognizerOptions());
            return (new Listener(model, decoder.Decode), decoder, new SnrMeter());
        });
        Shards.Run(workers, sceneCount, (worker, i) =>
        {
            (Listener listener, VerifyingDecoder decoder, SnrMeter meter) = worker;
            (short[] samples, var commands) = Stage(meter, Shards.RandomFor(seed, long.MinValue + i));
            outcomes[i] = [];
            decoder.Reset();
            listener.Hear(samples, decoding =>
            {
                string[] words = Array.ConvertAll(decoding.Best.Words, word => model.Words[word.Word]);
                int given = commands.FindIndex(command =>
                    Listener.Overlap(decoding, command.Samples) > 0 && IsHeard(command.Words, words));
                double[] values = [.. evidence(decoder).ToArray().Select(cueQ8 => cueQ8 / 256.0)];
                outcomes[i].Add(new Outcome(values, given >= 0));

                // A command is right once.
                if (given >= 0 && decoding.Best.MarginOverSilenceQ8 > 0)
                {
                    commands.RemoveAt(given);
                }
            });
            progress.Step();
        });
        return [.. outcomes.SelectMany(own => own)];
    }

    private bool IsHeard(string[] said, string[] heard) =>
        WordErrors.Between(said, heard).Confusions.Count <= ForgivenShare * said.Length;

    private (short[] Samples, List<(Range Samples, string[] Words)> Commands) Stage(SnrMeter meter, Random random)
    {
        var recipe = random.Chance(ConversationShare) ? _conversing : _commanding;
        List<float> track = [];
        List<(Range, string[])> commands = [];
        while (track.Count < SceneLength)
        {
            track.AddRange(new float[(int)(random.BetweenOctaves(0.3, 4) * Waveform.Rate)]);
            Stimulus stimulus = random.PickByShare(recipe)(random);
            float[] sound = stimulus.Samples;
            if (stimulus.Words.Length > 0)
            {
                (int start, int end) = Waveform.LoudPart(sound);
                commands.Add(((track.Count + start)..(track.Count + end), stimulus.Words));
            }

            float gain = Waveform.Amplitude(random.Between(-LevelDecibels, LevelDecibels)) * meter.UnitGain(sound);
            TensorPrimitives.Multiply(sound, gain, sound);
            track.AddRange(sound);
        }

        return (augmenter.Surround([.. track, .. new float[Waveform.Rate / 2]], meter, random), commands);
    }
}
