using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Masters;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class VoicePerturbationTests
{
    [Fact]
    public void A_formant_moves_both_ways_but_by_no_more_than_two_bands()
    {
        const int Formant = 10;
        short[][] bandsQ8 = [Signals.Make(Frames.BandStride, band => band == Formant ? 8000 : 0)];
        int[] moves = [.. VoicesOf(bandsQ8).Select(voice => Array.IndexOf(voice[0], voice[0].Max()) - Formant)];

        Assert.InRange(moves.Min(), -2, -1);
        Assert.InRange(moves.Max(), 1, 2);
    }

    [Fact]
    public void The_colour_changes_and_the_level_and_the_padding_do_not() =>
        Assert.All(VoicesOf([new short[Frames.BandStride]]), voice =>
        {
            Assert.InRange(voice[0].Max(), 20, 18 * 59);
            Assert.InRange(voice[0].Sum(bandQ8 => bandQ8), -Frames.BandCount, Frames.BandCount);
            Assert.All(voice[0][Frames.BandCount..], bandQ8 => Assert.Equal(0, bandQ8));
        });

    [Fact]
    public void The_frames_come_faster_or_slower_in_their_order_from_the_first_to_the_last()
    {
        int[][] orders =
            [.. VoicesOf(Ramp(100)).Select(voice => voice.Select(frame => frame[0] - voice[0][0]).ToArray())];

        Assert.All(orders, order => Assert.Equal(order.Order(), order));
        Assert.All(orders, order => Assert.InRange(order[^1], 97, 99));
        Assert.InRange(orders.Min(order => order.Length), 70, 85);
        Assert.InRange(orders.Max(order => order.Length), 115, 140);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Utterance.MaxFrames - 100)]
    [InlineData(Utterance.MaxFrames)]
    public void No_voice_is_longer_than_an_utterance_may_be(int frameCount) =>
        Assert.All(VoicesOf(Ramp(frameCount)), voice => Assert.InRange(voice.Length, 0, Utterance.MaxFrames));

    private static short[][] Ramp(int frameCount) =>
        [.. Enumerable.Range(0, frameCount).Select(frame => Signals.Make(Frames.BandStride, _ => frame))];

    private static IEnumerable<short[][]> VoicesOf(short[][] bandsQ8) =>
        from seed in Enumerable.Range(0, 30)
        let voice = VoicePerturbation.Apply(Array.ConvertAll(bandsQ8, own => new BandFrame(own)), new Random(seed))
        select Array.ConvertAll(voice, frame => frame.BandsQ8);
}
