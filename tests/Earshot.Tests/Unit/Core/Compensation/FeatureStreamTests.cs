using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Neural;

namespace Earshot.Tests.Unit.Core.Compensation;

public class FeatureStreamTests
{
    private static readonly FrontEnd Causal = NetworkMaster.English.FrontEnd;
    private static readonly short[] Words = Inputs.Drive[..(4 * Signals.Rate)];

    [Theory]
    [InlineData(100)]
    [InlineData(140)]
    [InlineData(290)]
    public void No_frame_depends_on_later_samples(int frame)
    {
        int end = frame * Frames.Hop + Frames.Length;
        short[] other = [.. Words[..end], .. Signals.Noise(Signals.Rate, 9000, seed: 1)];

        int same = Stream(Words).Zip(Stream(other)).TakeWhile(pair => pair.First.SequenceEqual(pair.Second)).Count();

        Assert.Equal(NoisyFrameStream.MarginFrames + frame + 1, same);
    }

    [Fact]
    public void An_utterance_has_the_features_of_its_stream()
    {
        FeatureFrames features = Causal.CreatePipeline(new RecognizerOptions()).Process(Stages.UtteranceOf(Words));

        Assert.Equal(
            Stream(Words),
            Enumerable.Range(0, features.FramesReady).Select(
                frame => Stages.FromQ8(features[frame].CompensatedBandsQ8)));
    }

    [Fact]
    public void A_gain_changes_no_feature() => Assert.InRange(
        Stream(Words).Zip(Stream(Words.Scaled(0.1))).Average(
            pair => pair.First.Zip(pair.Second, (a, b) => Math.Abs(a - b)).Average()),
        0,
        0.05);

    [Fact]
    public void Compensation_takes_the_noise_off_a_pause_and_leaves_a_vowel()
    {
        (List<double[]> with, List<double[]> without) = (Stream(Words), Stream(Words, CompensationMethod.None));
        int vowel = Enumerable.Range(130, 60).MaxBy(frame => without[frame].Average());

        Assert.InRange(without[240].Average() - with[240].Average(), 1, 5);
        Assert.InRange(without[vowel].Max() - with[vowel].Max(), 0, 0.25);
    }

    [Fact]
    public void The_level_holds_through_a_hesitation_and_forgets_a_bang()
    {
        short[] samples = Signals.Noise(7 * Signals.Rate, 10, seed: 1);
        Signals.Noise(Signals.Rate / 5, 9000, seed: 2).CopyTo(samples, Signals.Rate);
        (var level, List<double> decibels) = (new RunningLevel(Causal.Math), []);
        Causal.CreateStream(frame =>
        {
            level.Update(frame);
            decibels.Add(level.LevelQ8 / 256.0 * Errors.DecibelsPerNat);
        }).Accept(samples);
        int peak = decibels.IndexOf(decibels.Max());

        Assert.Equal(3.4, decibels[peak] - decibels[peak + Frames.PerSecond], 0.3);
        Assert.Equal(34, decibels[peak] - decibels[peak + 4 * Frames.PerSecond], 1.0);
    }

    /// <summary>Each frame's compensated bands, in nats.</summary>
    private static List<double[]> Stream(short[] samples, CompensationMethod method = CompensationMethod.Mmse)
    {
        FeatureStream stream = Causal.CreateFeatureStream(new() { Compensation = method });
        (var features, List<double[]> bands) = (new FeatureFrames(1), []);
        NoisyFrameStream frames = Causal.CreateStream(frame =>
        {
            stream.Process(frame, new short[Frames.BandStride], features[0]);
            bands.Add(Stages.FromQ8(features[0].CompensatedBandsQ8));
        });
        frames.Accept(samples);
        frames.Finish();
        return bands;
    }
}
