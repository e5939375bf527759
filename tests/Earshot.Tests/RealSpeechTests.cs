using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests;

/// <summary>Floors for the built-in model on speakers and noises that it was not trained on.</summary>
public class RealSpeechTests
{
    private readonly Clip[] _clips =
        Recordings.LoadClips([Path.Combine(Inputs.TestSplit, "commands.tsv")], new NoProgress());

    [Fact]
    public void Accuracy_in_quiet_holds_at_any_level()
    {
        double AccuracyAt(Func<short[], short[]> change) =>
            Accuracy(Run([.. _clips.Select(clip => clip with { Samples = change(clip.Samples) })], []), trial =>
                trial.On);

        double asRecorded = AccuracyAt(samples => samples);
        Assert.InRange(asRecorded, 96, 100);
        Assert.Equal(asRecorded, AccuracyAt(samples => samples.Scaled(Math.Pow(10, -30 / 20.0))), tolerance: 1);
        Assert.Equal(asRecorded, AccuracyAt(samples => samples.AtFullScale()), tolerance: 1);
    }

    [Theory]
    [InlineData("car", 91)]
    [InlineData("babble", 80)]
    [InlineData("street", 84)]
    public void Accuracy_at_5_dB_holds_and_compensation_helps(string noise, double floor)
    {
        Sound[] sounds =
            [.. Recordings.LoadSounds(Path.Combine(Inputs.TestSplit, "noise")).Where(sound => sound.Name == noise)];
        Trial[] noisy = [.. Run(_clips, sounds).Where(trial => trial.Labels[Evaluator.NoiseLabel] == noise)];

        Assert.InRange(Accuracy(noisy, trial => trial.On), floor, 100);
        Assert.True(Accuracy(noisy, trial => trial.On) > Accuracy(noisy, trial => trial.Off));
    }

    [Fact]
    public void Endpointing_finds_the_word_in_a_clip_with_no_lead_in() => Assert.InRange(
        100.0 * _clips.Count(clip => Stages.Recognize(clip.Samples).Texts().SequenceEqual(clip.Row.Words))
            / _clips.Length,
        94,
        100);

    private static Trial[] Run(Clip[] clips, Sound[] noises) =>
        new Evaluator(Model.BuiltIn, null, seed: 1).Run(clips, noises, [5], new NoProgress());

    private static double Accuracy(Trial[] trials, Func<Trial, WordErrors> side) =>
        WordErrors.Total(trials.Select(side)).Accuracy;
}
