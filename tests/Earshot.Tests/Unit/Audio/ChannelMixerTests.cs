namespace Earshot.Tests.Unit.Audio;

public class ChannelMixerTests
{
    /// <summary>After some digital silence, in which no channel can be told from another.</summary>
    private static readonly double[] Speech = [.. new double[1000], .. Inputs.DriveWord(0).Select(s => s / 32768.0)];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 1, 1)]
    [InlineData(1, 1, 1, 1, 1, 1, 1)]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    [InlineData(1, -1)]
    [InlineData(0, 0, 1, -1, 0, 1, -1, 0)]
    public void Channels_that_are_equal_silent_or_opposite_give_exactly_the_mono_result(params int[] gains)
    {
        double[][] channels = [.. gains.Select(gain => Speech.Select(sample => gain * sample).ToArray())];
        Assert.Equal(Mix(16000, Speech), Mix(16000, channels));
        Assert.Equal(Mix(44100, Speech), Mix(44100, channels));
        Assert.Equal(Mix(48000, Speech), Mix(48000, channels));
    }

    [Fact]
    public void A_first_sound_counts_wherever_it_lies_in_a_block() => Assert.All(Enumerable.Range(320, 320), at =>
    {
        double[] click = [.. Enumerable.Range(0, 1280).Select(i => i == at ? 0.5 : 0)];
        Assert.Equal(Mix(16000, click), Mix(16000, click, [.. click.Select(sample => -sample)]));
    });

    [Fact]
    public void A_channel_stuck_at_one_value_is_silent()
    {
        double[] speech = Speech[1000..];
        Assert.Equal(Mix(16000, speech), Mix(16000, [.. speech.Select(_ => -0.3)], speech));
    }

    [Fact]
    public void Opposite_phase_is_found_under_a_shared_offset_and_beside_a_channel_of_hiss()
    {
        double[] tone = Tones.Sine(200, 0.03, 16000, 1);
        double[] hiss = [.. Signals.Noise(tone.Length, 3, seed: 1).Select(sample => sample / 32768.0)];
        short[] mix = Mix(16000, hiss, [.. tone.Select(s => 0.2 + s)], [.. tone.Select(s => 0.2 - s)]);
        Assert.Equal(0.02, Tones.Amplitude(mix, 200), tolerance: 0.0005);
    }

    [Fact]
    public void A_quiet_talker_on_a_channel_of_their_own_is_heard_beside_a_loud_one() => Assert.Equal(
        0.005,
        Tones.Amplitude(Mix(16000, Tones.Sine(200, 0.8, 16000, 1), Tones.Sine(700, 0.01, 16000, 1)), 700),
        tolerance: 0.0001);

    [Fact]
    public void A_channel_that_wakes_and_later_turns_over_is_followed_without_a_click()
    {
        // Each change is at a zero of the tone, and blocks start at its steepest and at its peaks.
        const double Hertz = 112.5;
        double[] left = Tones.Sine(Hertz, 0.5, 16000, 8);
        double[] right = [.. left.Select((sample, i) => sample * (i / 640) switch { < 5 => 0, < 25 => 0.5, _ => -1 })];
        short[] mix = Mix(16000, left, right);

        Assert.Equal(0.5, Tones.Amplitude(mix, Hertz), tolerance: 0.005);
        Assert.InRange(Tones.Steepest(mix), 0, 1.1 * 0.5 * Math.Tau * Hertz / 16000);
    }

    private static short[] Mix(int rate, params double[][] channels) =>
        Reading.Of(Wav.Encode(Wav.Interleave(channels), Wav.Pcm, 16, rate, channels.Length)).Samples;
}
