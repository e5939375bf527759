using Earshot.CommandLine;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>Floors for the built-in model on speakers and noises that it was not trained on.</summary>
public class CommandsTests
{
    private readonly Clip[] _clips =
        Loaded.Clips(Path.Combine(Inputs.TestSplit, "commands.tsv"));

    [Fact]
    public void Accuracy_in_quiet_holds_at_any_level()
    {
        double asRecorded = AccuracyAt(samples => samples);
        Figure.AtLeast(96, asRecorded);
        Assert.Equal(asRecorded, AccuracyAt(samples => samples.Scaled(Math.Pow(10, -30 / 20.0))), tolerance: 1);
        Assert.Equal(asRecorded, AccuracyAt(samples => samples.AtFullScale()), tolerance: 1);
    }

    [Fact]
    public void Accuracy_in_quiet_holds_through_a_tilt_and_a_telephone()
    {
        double flat = AccuracyAt(samples => samples);
        Assert.InRange(flat - AccuracyAt(samples => samples.Tilt(6)), -1, 1);
        Assert.InRange(flat - AccuracyAt(samples => samples.Tilt(-6)), -1, 1);
        Assert.InRange(flat - AccuracyAt(samples => samples.BandPass(300, 3400)), -1, 3);
    }

    [Theory]
    [InlineData("car", 90)]
    [InlineData("babble", 86.5)]
    [InlineData("street", 89.5)]
    public void Accuracy_at_5_dB_holds_and_compensation_helps(string noise, double floor)
    {
        Sound[] sounds =
            [.. Loaded.Sounds(Path.Combine(Inputs.TestSplit, "noise")).Where(sound => sound.Name == noise)];
        Trial[] noisy = [.. Run(_clips, sounds).Where(trial => trial.Labels[Column.Noise] == noise)];

        Figure.AtLeast(floor, Accuracy(noisy));
        Assert.True(Accuracy(noisy) > Accuracy(noisy, method: 1));
    }

    [Fact]
    public void Endpointing_finds_the_word_in_a_clip_with_no_lead_in()
    {
        var all = new RecognizerOptions { Threshold = 0 };
        int right = _clips.Count(clip =>
            Stages.Recognize(clip.Samples, all).MaxBy(heard => heard.Confidence)?.Text == clip.Row.Words[0]);

        Figure.AtLeast(95.5, 100.0 * right / _clips.Length);
    }

    [Fact]
    public void A_clip_cut_to_its_word_is_still_heard()
    {
        var single = new RecognizerOptions { SingleUtterance = true, Threshold = 0 };
        Clip Trim(Clip clip)
        {
            Recognition word = Stages.Recognize(clip.Samples, single)[0];
            Range span = (int)(word.Start.TotalSeconds * Signals.Rate)..(int)(word.End.TotalSeconds * Signals.Rate);
            return clip with { Samples = clip.Samples[span] };
        }

        Figure.AtLeast(94.7, Accuracy(Run([.. _clips.Select(Trim)], [])));
    }

    /// <summary>The second method has no compensation.</summary>
    private static Trial[] Run(Clip[] clips, Sound[] noises)
    {
        Method[] methods = [Method.Default, Method.Default with { Compensation = CompensationMethod.None }];
        return new Evaluator(Model.BuiltIn, noises is [] ? methods[..1] : methods, seed: 1)
            .Run(clips, Condition.All(Array.ConvertAll(noises, TestNoise.Of), [5]), new NoProgress());
    }

    private static double Accuracy(Trial[] trials, int method = 0) =>
        WordErrors.Total(trials.Select(trial => trial.Attempts[method].Errors)).Accuracy;

    private double AccuracyAt(Func<short[], short[]> change) =>
        Accuracy(Run([.. _clips.Select(clip => clip with { Samples = change(clip.Samples) })], []));
}
