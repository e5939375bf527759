using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>The built-in model at its own threshold, on speakers and a car noise that it was not trained on.</summary>
public class ListeningTests
{
    private const double Threshold = 0.7;

    private static readonly Lazy<ListeningSummary> Words =
        new(() => Listen(snr: 10, Load("commands.tsv", "words.tsv")));

    [Fact]
    public void Commands_are_heard_and_other_words_are_not()
    {
        ThresholdResult result = Words.Value.Thresholds.Single(row => row.Threshold == Threshold);

        Figure.AtLeast(87.5, result.Hit!.Value);
        Figure.AtMost(1.7, result.Wrong!.Value);
        Figure.AtMost(1.9, result.Other!.Value);
    }

    [Fact]
    public void Talk_and_road_noise_seldom_set_a_command_off()
    {
        // Talk runs on, as a device hears it, and nobody says a command word.
        Clip[] talk =
        [
            .. Load("sentences.tsv").Where(clip => !clip.Row.Words.Intersect(Model.BuiltIn.Words).Any()).Chunk(20)
                .Select(sentences => sentences[0] with { Samples = [.. sentences.SelectMany(clip => clip.Samples)] }),
        ];
        ThresholdResult result = Listen(snr: 20, talk).Thresholds.Single(row => row.Threshold == Threshold);

        Figure.AtMost(2, result.OtherPerHour!.Value);
        Figure.AtMost(0, result.NoisePerHour!.Value);
    }

    [Fact]
    public void A_confidence_is_about_the_share_of_such_results_that_is_right()
    {
        Assert.Equal(7, Words.Value.Calibration.Length);
        Assert.All(Words.Value.Calibration, bin => Assert.Equal(bin.Confidence, bin.Right, tolerance: 0.15));
    }

    [Fact]
    public void A_command_is_reported_within_400_ms_of_audio() =>
        Figure.AtMost(0.4, Words.Value.Delay!.Percentile95);

    private static Clip[] Load(params string[] manifests) =>
        Loaded.Clips([.. manifests.Select(name => Path.Combine(Inputs.TestSplit, name))]);

    private static ListeningSummary Listen(double snr, Clip[] clips)
    {
        Sound[] cars =
            [.. Loaded.Sounds(Path.Combine(Inputs.TestSplit, "noise")).Where(sound => sound.Name == "car")];
        return ListeningSummary.Of(
            new ListeningEvaluator(Model.BuiltIn, new() { Threshold = 0 }, seed: 1)
                .Run(clips, [], Condition.All(Array.ConvertAll(cars, TestNoise.Of), [snr]), new NoProgress()),
            Threshold);
    }
}
