using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Noise;

namespace Earshot.Tests.Unit.Core.Endpointing;

public class SpeechRegionFinderTests
{
    private const int Rate = Signals.Rate;

    [Theory]
    [InlineData(300, 300)]
    [InlineData(10000, 300)]
    [InlineData(300, 10000)]
    public void Two_sounds_are_taken_with_their_margins_however_their_levels_differ(double first, double second)
    {
        short[] hiss = Signals.Noise(6 * Rate, 100, seed: 1);
        Utterance utterance = Stages.UtteranceOf(Signals.Make(hiss.Length, i => hiss[i] * ((double)i / Rate) switch
        {
            > 2 and < 2.3 => first / 100,
            > 3.7 and < 4 => second / 100,
            _ => 1,
        }));

        Range region = new SpeechRegionFinder(new EndpointSettings(50, 1000)).Find(utterance);

        Assert.InRange(SecondsAt(region.Start), 1.35, 1.55);
        Assert.InRange(SecondsAt(region.End), 4.45, 4.65);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(100, 0)]
    [InlineData(3 * Rate, 0)]
    [InlineData(3 * Rate, 1000)]
    public void Silence_and_steady_noise_are_taken_whole(int length, double deviation) => Assert.Equal(
        .., new SpeechRegionFinder(new EndpointSettings(50, 1000)).Find(
            Stages.UtteranceOf(Signals.Noise(length, deviation, 1))));

    [Fact]
    public void A_speech_region_changes_neither_the_words_nor_their_frames()
    {
        short[] hiss = Signals.Noise(5 * Rate, 700, seed: 1), word = Inputs.DriveWord(1);
        Hypothesis Best(Range region)
        {
            Utterance utterance = Stages.UtteranceOf(
                Signals.Make(hiss.Length, i => hiss[i] + (i - 2 * Rate is >= 0 and < 25600 ? word[i - 2 * Rate] : 0)));
            utterance.SpeechRegion = region;
            return new UtteranceDecoder(Model.BuiltIn, new RecognizerOptions()).Decode(utterance)!.Value.Best;
        }

        (Hypothesis whole, Hypothesis focused) = (Best(..), Best(230..360));

        Assert.Equal(whole.Words, focused.Words);
        Assert.Equal((whole.MarginQ8, whole.SpokenCostQ8), (focused.MarginQ8, focused.SpokenCostQ8));
        Assert.NotEqual(whole.CostQ8, focused.CostQ8);
        Assert.Single(Best(10..15).Words);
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

    private static double SecondsAt(Index frame) => (frame.Value - NoisyFrameStream.MarginFrames) / 100.0;
}
