using Earshot.Features;
using Earshot.Noise;
using Earshot.Noise.Estimators;
using Earshot.Tests.Reference;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Noise;

public class NoiseTrackerTests
{
    private const int Rate = Signals.Rate;
    private const int Margin = NoisyFrameStream.MarginFrames;

    private static readonly short[] Hiss = Signals.Noise(6 * Rate, 100, seed: 1);
    private static readonly double HissLevel = Stages.BandsQ8(Hiss).Average(bands => Stages.FromQ8(bands).Average());

    [Theory]
    [InlineData("words")]
    [InlineData("talk")]
    public void The_tracker_matches_the_reference(string kind)
    {
        var tracker = new NoiseTracker(ModelTables.Math);
        var reference = new ReferenceNoiseTracker();
        Errors means = new(), deviations = new();
        short[] samples = kind == "words"
            ? [.. Inputs.DriveWord(0).Scaled(0.1), .. Inputs.Drive[..(5 * Rate)]]
            : Signals.Make(Hiss.Length, i => Hiss[i] * (i < Rate ? 1 : i / 2000 % 2 == 0 ? 30 : 1.6));
        foreach (short[] bandsQ8 in Stages.BandsQ8(samples))
        {
            tracker.Update(bandsQ8);
            reference.Update(Stages.FromQ8(bandsQ8));
            for (int band = 0; band < Frames.BandCount; band++)
            {
                means.Add(Errors.DecibelsPerNat * (tracker.MeanQ8[band] / 256.0 - reference.Mean[band]));
                deviations.Add(
                    Errors.DecibelsPerNat * (tracker.DeviationQ8[band] / 256.0 - reference.Deviation[band]));
            }
        }

        means.AssertWithin(rms: 0.03, worst: 0.2);
        deviations.AssertWithin(rms: 0.03, worst: 0.2);
    }

    [Fact]
    public void Steady_noise_is_found_within_1_dB()
    {
        Utterance utterance = Stages.UtteranceOf(Hiss);
        Assert.All(Enumerable.Range(Margin, utterance.FrameCount - 2 * Margin), frame =>
            Assert.InRange(DecibelsOverHiss(utterance, frame), -1, 1));
    }

    [Theory]
    [InlineData(15)]
    [InlineData(-15)]
    [InlineData(35)]
    public void A_step_in_the_noise_is_followed_within_a_second_and_sets_off_no_command(double decibels)
    {
        short[] samples = [.. Hiss[..(3 * Rate)], .. Hiss[(3 * Rate)..].Scaled(Math.Pow(10, decibels / 20))];
        Assert.Equal(decibels, DecibelsOverHiss(Stages.UtteranceOf(samples), Margin + 397), tolerance: 1.5);
        Assert.Empty(Stages.Recognize(samples));
    }

    [Fact]
    public void Syllables_with_faint_gaps_do_not_drag_the_estimate_up()
    {
        // For ten seconds, nothing is less than 4 dB over the hiss but a pause of 0.1 s in every two.
        short[] hiss = Signals.Noise(12 * Rate, 100, seed: 2);
        static double Gain(int i) => i < 2 * Rate || i % (2 * Rate) > 1.9 * Rate ? 1 : i / 2000 % 2 == 0 ? 10 : 1.6;
        Utterance utterance = Stages.UtteranceOf(Signals.Make(hiss.Length, i => hiss[i] * Gain(i)));
        Assert.InRange(Enumerable.Range(200, 1000).Max(frame => DecibelsOverHiss(utterance, frame)), -1, 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_word_does_not_pass_for_noise_even_at_the_very_start(int second)
    {
        // Like a vowel, it starts at once and then fades, by 12 dB in half a second.
        static double Gain(double time) => time is >= 0 and < 0.5 ? 40 * Math.Pow(4, -time / 0.5) : 1;
        short[] samples = Signals.Make(Hiss.Length, i => Hiss[i] * Gain((double)i / Rate - second));
        Utterance utterance = Stages.UtteranceOf(samples);
        Assert.InRange(DecibelsOverHiss(utterance, Margin + 100 * second + 25), -1.5, 1.5);
    }

    [Fact]
    public void Tracking_both_ways_removes_most_of_the_lag_behind_rising_noise()
    {
        const double DecibelsPerSecond = 12;
        Utterance utterance =
            Stages.UtteranceOf(Signals.Make(3 * Rate, i => Hiss[i] * Math.Pow(10, DecibelsPerSecond * i / Rate / 20)));
        double Lag() =>
            Enumerable.Range(100, 100)
                .Average(frame => DecibelsPerSecond * frame / 100 - DecibelsOverHiss(utterance, frame));

        double forward = Lag();
        new GatedEstimator(ModelTables.Math).Estimate(utterance, []);

        Assert.InRange(forward, 1, 6);
        Assert.InRange(Lag(), -0.5, forward / 2);
    }

    private static double DecibelsOverHiss(Utterance utterance, int frame) =>
        Errors.DecibelsPerNat * (Stages.FromQ8(utterance[frame].NoiseMeanQ8).Average() - HissLevel);
}
