using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core.Streaming;

/// <summary>The grammar decides when a command has ended.</summary>
public class EndOfCommandTests
{
    private static readonly Model House = Compiled.Of(Compiled.HouseGrammar);

    [Theory]
    [MemberData(nameof(Speech.Voices), MemberType = typeof(Speech))]
    public void A_phrase_that_cannot_go_on_is_answered_at_once_whatever_the_pause(string voice)
    {
        short[] phrase = Speech.Of("unlock the front door", voice);

        (Recognition heard, TimeSpan at) =
            Assert.Single(Speech.Listen(House, new() { Pause = TimeSpan.FromSeconds(3) }, Speech.Stream(phrase)));

        Assert.Equal((EventKind.Command, "unlock"), (heard.Kind, heard.Intent));
        Assert.InRange(at.TotalSeconds - 1 - (double)phrase.Length / Signals.Rate, 0, 0.4);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1.5)]
    public void A_whole_phrase_that_could_go_on_waits_for_the_pause(double seconds)
    {
        (Recognition heard, TimeSpan at) = Assert.Single(Speech.Listen(
            House, new() { Pause = TimeSpan.FromSeconds(seconds) }, Speech.Stream(Speech.Of("call susan baker"))));

        Assert.InRange((at - heard.End).TotalSeconds, seconds, seconds + 0.3);
    }

    [Theory]
    [InlineData(1.5, "call susan baker at home")]
    [InlineData(0.5, "call susan baker")]
    public void A_hesitation_after_a_whole_phrase_ends_it_only_if_it_outlasts_the_pause(double seconds, string text) =>
        Assert.Equal([text], Hear(
            new() { Pause = TimeSpan.FromSeconds(seconds) },
            Speech.Of("call susan baker"), Speech.Pause(1), Speech.Of("at home")));

    [Theory]
    [InlineData(1.6, true)]
    [InlineData(2.6, false)]
    public void A_phrase_that_is_not_whole_waits_longer_and_is_then_dropped(double seconds, bool isHeard) =>
        Assert.Equal(
            isHeard ? ["set a timer for five minutes"] : [],
            Hear(new(), Speech.Of("set a timer for"), Speech.Pause(seconds), Speech.Of("five minutes")));

    [Theory]
    [MemberData(nameof(Speech.Voices), MemberType = typeof(Speech))]
    public void A_hesitation_may_come_after_the_very_first_word(string voice) => Assert.Equal(
        ["call susan baker"], Hear(
            new(), Speech.Of("call", voice), Speech.Pause(1.2), Speech.Of("susan baker", voice)));

    [Fact]
    public void A_speaker_may_stall_inside_a_word()
    {
        short[] name = Speech.Of("call robert miller");
        int closure = Enumerable.Range(name.Length / 3, name.Length / 5)
            .MinBy(at => name[at..(at + 400)].Sum(sample => Math.Abs((int)sample)));

        Assert.Equal(
            ["call robert miller"], Hear(new(), name[..(closure + 200)], Speech.Pause(1), name[(closure + 200)..]));
    }

    [Fact]
    public void A_phrase_can_be_dropped_for_another() => Assert.Equal(
        ["unlock the front door"],
        Hear(new(), Speech.Of("set a timer for"), Speech.Pause(0.8), Speech.Of("unlock the front door")));

    [Fact]
    public void Commands_can_follow_each_other_closely() => Assert.Equal(
        ["unlock the front door", "turn on the bedroom light"],
        Hear(new(), Speech.Of("unlock the front door"), Speech.Pause(0.35), Speech.Of("turn on the bedroom light")));

    [Theory]
    [InlineData("uh, turn on the bedroom light")]
    [InlineData("um, turn on the bedroom light")]
    [InlineData("please turn on the bedroom light")]
    [InlineData("turn on the bedroom light please")]
    [InlineData("turn on the bedroom light, thanks")]
    [InlineData("turn on the bedroom light, thank you")]
    public void A_filler_at_either_end_changes_nothing(string text) => Assert.All(
        Array.ConvertAll(["slt", "rms", "awb"], voice => Speech.Of(text, voice)),
        take => Assert.Equal(["turn on the bedroom light"], Hear(new(), take)));

    [Fact]
    public void Partial_results_grow_word_by_word_before_the_command_and_change_nothing()
    {
        const string Text = "set a timer for five minutes";
        short[] stream = Speech.Stream(Speech.Of(Text));

        Recognition[] events = [.. Speech.Listen(House, new() { Partial = true }, stream).Select(own => own.Heard)];

        Assert.Equal(Stages.Recognize(stream, model: House), events[^1..]);
        Assert.InRange(events.Length, 4, 7);
        Assert.All(events[..^1], heard => Assert.Equal(EventKind.Partial, heard.Kind));
        Assert.All(events[..^1], heard => Assert.StartsWith(heard.Text, Text, StringComparison.Ordinal));
        Assert.Equal(events[..^1].Texts().Distinct().OrderBy(text => text.Length), events[..^1].Texts());
    }

    [Fact]
    public void A_command_at_the_very_end_of_a_stream_is_heard()
    {
        short[] cut = Speech.Stream(Speech.Of("call susan baker"))[..^(3 * Signals.Rate)];

        Assert.Equal(["call susan baker"], Stages.Recognize(cut, model: House).Texts());
    }

    private static string[] Hear(RecognizerOptions options, params short[][] parts) =>
        Stages.Recognize(Speech.Stream(parts), options, House).Texts();
}
