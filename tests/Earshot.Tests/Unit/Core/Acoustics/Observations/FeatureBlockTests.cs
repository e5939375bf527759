using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tests.Unit.Tools.Scorers;

namespace Earshot.Tests.Unit.Core.Acoustics.Observations;

public sealed class FeatureBlockTests
{
    [Fact]
    public void Gain_changes_no_frequency_filtered_value()
    {
        short[][] Filtered(double gain) =>
            Rows(
                ToyData.FramesOf(30, (frame, band) => Math.Round(256 * Math.Sin(frame + band * band)) / 128 + gain),
                new Ff2Block());

        Assert.Equal(Filtered(-8), Filtered(1.5));
        Assert.Contains(Filtered(-8)[9], value => value > 100);
    }

    [Fact]
    public void Frequency_filtering_is_the_slope_across_two_of_14_bands() => Assert.All(
        Rows(ToyData.FramesOf(1, (_, band) => band / 4.0), new Ff2Block())[0][..12], value =>
            Assert.InRange(value, 3 * 64, 4 * 64));

    [Theory]
    [InlineData("Mean9", 13)]
    [InlineData("Mean2s", 13)]
    [InlineData("Energy2s", 1)]
    public void A_constant_input_keeps_its_value_at_every_time_scale_and_has_no_differences(string kind, int width)
    {
        short[][] rows = Rows(
            ToyData.FramesOf(250, (_, band) => Math.Cos(band) - 5),
            new MfccBlock(),
            new RunningMeanBlock(Enum.Parse<FeatureKind>(kind)));

        Assert.All(rows, row => Assert.Equal([.. rows[0][..13], .. new short[26], .. rows[0][..width]], row));
    }

    [Fact]
    public void A_running_mean_is_centred()
    {
        short[][] rows = Rows(
            ToyData.FramesOf(21, (frame, _) => frame == 10 ? 9 : 0),
            new MfccBlock(),
            new RunningMeanBlock(FeatureKind.Mean9));

        Assert.Equal(
            Enumerable.Range(0, 21).Select(frame => frame is >= 6 and <= 14 ? rows[10][0] / 9 : 0),
            rows.Select(row => (int)row[39]));
    }

    [Fact]
    public void The_differences_of_white_noise_have_the_variances_that_JUD_assumes()
    {
        var random = new Random(1);
        short[][] rows = Rows(ToyData.FramesOf(3000, (_, _) => random.Gaussian()), new MfccBlock());
        double Power(int block) => rows.Sum(row => row[(13 * block)..][..13].Sum(value => (double)value * value));

        Assert.Equal(Deltas.FirstVarianceQ8 / 256.0, Power(1) / Power(0), 0.1);
        Assert.Equal(Deltas.SecondVarianceQ8 / 256.0, Power(2) / Power(0), 0.1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Frames_carry_their_samples_only_if_asked_however_long_they_were_held_back(bool keeps)
    {
        const int Skipped = 30;
        short[] samples = [.. Inputs.Drive[..40000], .. new short[8000], .. Inputs.Drive[..30000]];
        var utterance = new Utterance();
        NoisyFrameStream stream =
            (ToyData.FrontEnd with { KeepsWaveform = keeps }).CreateStream(frame => utterance.Add(frame, 0));
        Array.ForEach([.. samples.Chunk(777)], chunk => stream.Accept(chunk));
        utterance.Remove(0, Skipped);

        int start = (Skipped - NoisyFrameStream.MarginFrames - 1) * Frames.Hop + Frames.Length;
        Assert.Equal(
            keeps ? samples[start..][..(utterance.FrameCount * Frames.Hop)] : [], utterance.Waveform.ToArray());
        Assert.InRange(utterance.FrameCount, 300, 500);
    }

    private static short[][] Rows(FeatureFrames frames, params IFeatureBlock[] blocks)
    {
        var features = new FeatureSet(blocks);
        var rows = new FeatureRows(frames.FramesReady, features.Width);
        features.Extract(frames, ToyData.Math, rows);
        return [.. Enumerable.Range(0, rows.FrameCount).Select(frame => rows[frame][..features.Width].ToArray())];
    }
}
