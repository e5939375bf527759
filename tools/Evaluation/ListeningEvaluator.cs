using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Evaluation;

internal enum SoundKind
{
    Command,
    OtherSpeech,
    Noise,
}

/// <summary>One result, at any confidence.</summary>
/// <param name="Confidence">From 0 to 1.</param>
/// <param name="IsRight">It is the command that was given, and the most confident result that says so.</param>
/// <param name="DelaySeconds">The audio that came between the end of its last word and the result.</param>
internal sealed record Report(double Confidence, bool IsRight, double DelaySeconds)
{
    public Recognition? Heard { get; init; }
}

/// <summary>All that a listening device reported for one recording in one condition.</summary>
internal sealed record Hearing(SoundKind Kind, double Seconds, Report[] Reports)
{
    public Annotation? Annotation { get; init; }

    /// <summary>The noise and its SNR, for people.</summary>
    public string Condition { get; init; } = "";
}

/// <summary>Streaming evaluation of the device's recognizer, endpointing and all, with nothing rejected.</summary>
/// <param name="options">Their threshold is zero.</param>
internal sealed class ListeningEvaluator(Model model, RecognizerOptions options, int seed)
{
    /// <summary>As <c>earshot recognize</c> reads.</summary>
    private const int BlockLength = Waveform.Rate / 50;

    /// <summary>
    /// A clip with any word that the model lacks, or with neither text nor annotation, is other speech. Each recorded
    /// noise is also heard alone.
    /// </summary>
    /// <param name="annotations">Those of the first clips.</param>
    public Hearing[] Run(Clip[] clips, Annotation?[] annotations, Condition?[] conditions, IProgressDisplay progress)
    {
        IEnumerable<TestNoise> noises =
            conditions.SelectMany(own => (TestNoise?[])[own?.Noise, own?.Second?.Sound]).OfType<TestNoise>().Distinct();
        int mixCount = clips.Length * conditions.Length;
        float[][] recordings = [.. noises.Select(noise => noise.Recording).OfType<float[]>()];
        (Func<short[], Func<Recognition, bool>, Report[]> Hear, SnrMeter Meter) Create() => (CreateListener(), new());
        return Shards.Stage("Listening", mixCount + recordings.Length, progress, Create, (worker, i) =>
        {
            if (i >= mixCount)
            {
                short[] noise = Waveform.ToPcm([.. recordings[i - mixCount]], 1);
                return new Hearing(SoundKind.Noise, SecondsOf(noise.Length), worker.Hear(noise, _ => false));
            }

            (Clip clip, Condition? condition) = (clips[i % clips.Length], conditions[i / clips.Length]);
            NoisyClip? mixture = condition?.Mix(clip, worker.Meter, Shards.RandomFor(seed, i));
            Annotation? annotation = annotations.ElementAtOrDefault(i % clips.Length);
            Func<Recognition, bool> isRight = clip.Row.Words is [] && annotation is not null
                ? annotation.Matches
                : heard => heard.Text == clip.Row.Text;
            bool isCommand = clip.Row.Words is [] ? annotation is not null : clip.Row.SaysOnly(model.Grammar.HasWord);
            return new Hearing(
                isCommand ? SoundKind.Command : SoundKind.OtherSpeech,
                SecondsOf(clip.Samples.Length),
                worker.Hear(mixture?.Samples ?? Condition.Pad(clip), isRight))
            {
                Annotation = annotation,
                Condition = condition is null ? "noise none" : $"noise {condition.Name}, snr {condition.Snr}",
            };
        });
    }

    private static double SecondsOf(int sampleCount) => (double)sampleCount / Waveform.Rate;

    private Func<short[], Func<Recognition, bool>, Report[]> CreateListener()
    {
        var recognizer = new Recognizer(model, options);
        List<(Recognition Heard, double At)> results = [];
        int position = 0;
        recognizer.Recognized += (_, heard) => results.Add((heard, SecondsOf(position)));
        return (samples, isRight) =>
        {
            results.Clear();
            for (position = 0; position < samples.Length;)
            {
                int start = position;
                position = Math.Min(start + BlockLength, samples.Length);
                recognizer.Accept(samples.AsSpan(start..position));
            }

            recognizer.Finish();
            Recognition? right = results.Select(result => result.Heard)
                .Where(isRight)
                .MaxBy(heard => heard.Confidence);
            return
            [
                .. results.Select(result => new Report(
                    result.Heard.Confidence, result.Heard == right, result.At - result.Heard.End.TotalSeconds)
                {
                    Heard = result.Heard,
                }),
            ];
        };
    }
}
