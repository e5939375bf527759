using System.Globalization;
using Earshot.Tools.Corpus;
using Earshot.Tools.Mixing;

namespace Earshot.Tools.Evaluation;

/// <summary>One clip in one condition, heard with compensation on and off.</summary>
internal sealed record Trial(IReadOnlyDictionary<string, string> Labels, WordErrors On, WordErrors Off);

/// <summary>Runs the device's recognizer on clips as they are, and in each noise at each SNR.</summary>
internal sealed class Evaluator(Model model, int? nBest, int seed)
{
    public const string NoiseLabel = "noise";
    public const string SnrLabel = "snr";

    public Trial[] Run(Clip[] clips, Sound[] noises, double[] snrs, IProgressDisplay progress)
    {
        Condition?[] conditions = Condition.All(noises, snrs);
        var trials = new Trial[clips.Length * conditions.Length];
        progress.Begin("Evaluating", trials.Length);
        var workers = Shards.Create(() =>
            (
                On: CreateListener(CompensationMethod.Mmse),
                Off: CreateListener(CompensationMethod.None),
                Meter: new SnrMeter()));
        Shards.Run(workers, trials.Length, (worker, i) =>
        {
            (Clip clip, Condition? condition) = (clips[i % clips.Length], conditions[i / clips.Length]);
            short[] samples = condition?.Mix(clip, worker.Meter, Shards.RandomFor(seed, i)) ?? clip.Samples;
            trials[i] = new Trial(
                noises.Length == 0 ? clip.Row.Labels : Label(clip, condition),
                WordErrors.Between(clip.Row.Words, worker.On(samples)),
                WordErrors.Between(clip.Row.Words, worker.Off(samples)));
            progress.Step();
        });
        return trials;
    }

    private static Dictionary<string, string> Label(Clip clip, Condition? condition) => new(clip.Row.Labels)
    {
        [NoiseLabel] = condition?.Name ?? "none",
        [SnrLabel] = condition?.Snr.ToString(CultureInfo.InvariantCulture) ?? "",
    };

    private Func<short[], string[]> CreateListener(CompensationMethod compensation)
    {
        var options =
            new RecognizerOptions { SingleUtterance = true, Threshold = 0, Compensation = compensation, NBest = nBest };
        var recognizer = new Recognizer(model, options);
        string[] words = [];
        recognizer.Recognized += (_, heard) => words = heard.Text.Split(' ');
        return samples =>
        {
            words = [];
            recognizer.Accept(samples);
            recognizer.Finish();
            return words;
        };
    }
}
