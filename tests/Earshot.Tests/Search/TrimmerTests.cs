using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Tests.Search;

public class TrimmerTests
{
    private const int Rate = Signals.Rate;

    [Theory]
    [InlineData(300, 300)]
    [InlineData(10000, 300)]
    [InlineData(300, 10000)]
    public void Two_sounds_are_kept_with_their_margins_however_their_levels_differ(double first, double second)
    {
        short[] hiss = Signals.Noise(6 * Rate, 100, seed: 1);
        Utterance utterance = Stages.UtteranceOf(Signals.Make(hiss.Length, i => hiss[i] * ((double)i / Rate) switch
        {
            > 2 and < 2.3 => first / 100,
            > 3.7 and < 4 => second / 100,
            _ => 1,
        }));

        new Trimmer(new PauseSettings(50, 1000)).Trim(utterance);

        Assert.InRange(SecondsAt(utterance, 0), 1.45, 1.65);
        Assert.InRange(SecondsAt(utterance, utterance.FrameCount - 1), 4.35, 4.55);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(3 * Rate)]
    public void Digital_silence_is_kept_whole(int length)
    {
        Utterance utterance = Stages.UtteranceOf(new short[length]);
        int frameCount = utterance.FrameCount;

        new Trimmer(new PauseSettings(50, 1000)).Trim(utterance);

        Assert.Equal(frameCount, utterance.FrameCount);
    }

    [Fact]
    public void A_single_word_keeps_its_time_in_the_recording()
    {
        short[] hiss = Signals.Noise(6 * Rate, 700, seed: 1), word = Inputs.DriveWord(1);
        Recognition HeardAfter(int lead) => Assert.Single(Stages.Recognize(
            Signals.Make(hiss.Length, i => hiss[i] + (i >= lead && i < lead + word.Length ? word[i - lead] : 0)),
            new RecognizerOptions { SingleUtterance = true, Threshold = 0 }));

        Assert.Equal("left", HeardAfter(4 * Rate).Text);
        Assert.Equal(4, (HeardAfter(4 * Rate).Start - HeardAfter(0).Start).TotalSeconds, tolerance: 0.05);
    }

    private static double SecondsAt(Utterance utterance, int frame) =>
        (utterance.PositionOf(frame) - NoisyFrameStream.MarginFrames) / 100.0;
}
