using System.Numerics.Tensors;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Calibration;

/// <summary>One result's confidence features, and whether it was a command that was really given.</summary>
internal sealed record Outcome(double[] Features, bool IsRight);

/// <summary>The confidence features, in Q8, of a decoder's last result.</summary>
internal delegate ReadOnlySpan<int> Evidence(VerifyingDecoder decoder);

/// <summary>
/// The calibration set: scenes of half a minute from a device's day, and how a model's results in them turn out. What
/// is said here, and how often, is what a confidence means: of the results near 0.9, nine in ten are right.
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

    /// <summary>Each scene is a step of the stage that the progress is in.</summary>
    public Outcome[] Play(int sceneCount, int seed, Evidence evidence, IProgressDisplay progress)
    {
        List<Outcome>[] outcomes = Shards.Map(
            [.. Enumerable.Range(0, sceneCount)],
            () => (new ClipPlayer(model.FrontEnd, model.Search.Endpoint), new VerifyingDecoder(model, new())),
            (worker, i) => Play(worker.Item1, worker.Item2, Shards.RandomFor(seed, long.MinValue + i), evidence),
            progress);
        return [.. outcomes.SelectMany(own => own)];
    }

    private List<Outcome> Play(ClipPlayer player, VerifyingDecoder decoder, Random random, Evidence evidence)
    {
        (short[] samples, var commands) = Stage(new SnrMeter(), random);
        decoder.Reset();
        return player.Play(samples, utterance => decoder.Decode(utterance) is { } decoded ? Score(decoded) : null);

        Outcome Score(DecodedUtterance decoded)
        {
            string[] words = Array.ConvertAll(decoded.Best.Words, word => model.Words[word.Word]);
            int given = commands.FindIndex(command =>
                ClipPlayer.Overlap(decoded, command.Samples) > 0 && IsHeard(command.Words, words));

            // A command is right once.
            if (given >= 0 && decoded.Best.MarginOverSilenceQ8 > 0)
            {
                commands.RemoveAt(given);
            }

            return new([.. evidence(decoder).ToArray().Select(valueQ8 => valueQ8 / 256.0)], given >= 0);
        }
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
