using Earshot.CommandLine;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Evaluation;

/// <summary>One method's errors on a clip.</summary>
/// <param name="NoiseError">See <see cref="TrueNoise.ErrorOf"/>; null if no noise was added.</param>
internal sealed record Attempt(WordErrors Errors, double? NoiseError);

/// <summary>One clip in one condition, heard by each method in turn.</summary>
internal sealed record Trial(IReadOnlyDictionary<string, string> Labels, Attempt[] Attempts);

/// <summary>Evaluation of the device's recognizer on clips as they are, and in each noise at each SNR.</summary>
internal sealed class Evaluator(Model model, Method[] methods, int seed)
{
    public Trial[] Run(Clip[] clips, Condition?[] conditions, IProgressDisplay progress)
    {
        (Func<short[], string[], TrueNoise?, Attempt>[] Listeners, TrueNoise Truth, SnrMeter Meter) Create() =>
            (Array.ConvertAll(methods, CreateListener), new(model.FrontEnd), new());
        return Shards.Stage("Evaluating", clips.Length * conditions.Length, progress, Create, (worker, i) =>
        {
            (Clip clip, Condition? condition) = (clips[i % clips.Length], conditions[i / clips.Length]);
            NoisyClip? mixture = condition?.Mix(clip, worker.Meter, Shards.RandomFor(seed, i));
            TrueNoise? truth = mixture is null ? null : worker.Truth.Load(mixture);
            short[] samples = mixture?.Samples ?? clip.Samples;
            return new Trial(
                conditions.Length == 1 ? clip.Row.Labels : Label(clip, condition),
                Array.ConvertAll(worker.Listeners, hear => hear(samples, clip.Row.Words, truth)));
        });
    }

    private static Dictionary<string, string> Label(Clip clip, Condition? condition) => new(clip.Row.Labels)
    {
        [Column.Noise] = condition?.Name ?? "none",
        [Column.Snr] = condition is null ? "" : Column.LabelOf(condition.Snr),
    };

    private Func<short[], string[], TrueNoise?, Attempt> CreateListener(Method method)
    {
        (TrueNoise? Truth, double? Error) noise = default;
        var recognizer = new RecognitionStream(
            model,
            method.Into(new() { SingleUtterance = true, Threshold = 0 }),
            new DecoderProbes { Utterance = utterance => noise.Error = noise.Truth?.ErrorOf(utterance) });
        return (samples, said, truth) =>
        {
            noise = (truth, null);
            recognizer.Accept(samples);
            recognizer.Finish();
            string[] words = recognizer.TryPoll(out Recognition? heard) ? heard.Text.Split(' ') : [];
            return new Attempt(WordErrors.Between(said, words), noise.Error);
        };
    }
}
