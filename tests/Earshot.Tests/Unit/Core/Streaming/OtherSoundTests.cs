using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core.Streaming;

/// <summary>Commands and wake phrases among talk and other sounds.</summary>
public class OtherSoundTests
{
    private const string Light = "turn on the bedroom light";

    private static readonly Model House = Compiled.Of(Compiled.HouseGrammar);

    private static short[] Talk =>
        Speech.Of("the weather will stay dry for most of the week although some showers may reach the coast", "rms");

    [Fact]
    public void A_command_is_heard_over_softer_talk() =>
        Assert.Equal([Light], Texts(new(), Speech.Stream(Speech.Pause(2), Speech.Of(Light)).Plus(Talk.Scaled(0.25))));

    [Fact]
    public void A_prompt_or_a_loud_chime_just_before_changes_nothing()
    {
        short[] prompt = Speech.Of("what can i do for you", "rms"), soft = Speech.Of(Light).Scaled(0.5);
        short[] chime = Signals.Make(6000, i => 23_000 * Math.Sin(i * 0.35) * Math.Exp(-i / 1500.0));

        Assert.Equal([Light], Texts(new(), Speech.Stream(prompt, Speech.Pause(0.2), Speech.Of(Light))));
        Assert.Equal([Light], Texts(new(), Speech.Stream(chime, Speech.Pause(0.05), soft)));
    }

    [Theory]
    [InlineData($"she told me to {Light} before we left")]
    [InlineData($"do not {Light}")]
    [InlineData($"{Light} is what she said")]
    public void Words_inside_talk_are_a_command_only_if_they_are_spotted(string text)
    {
        short[] stream = Speech.Stream(Speech.Of(text));

        Assert.Empty(Texts(new(), stream));
        Assert.Equal([Light], Texts(new() { Spot = true }, stream));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void A_wake_phrase_is_heard_at_once_inside_talk_and_a_command_may_follow_it(double seconds)
    {
        short[] stream = Speech.Stream(Talk, Speech.Of("hey jarvis"), Speech.Pause(seconds), Speech.Of(Light));

        var events = Speech.Listen(House, new() { WakePhrase = "hey jarvis" }, stream)
            .FindAll(own => own.Heard.Kind is EventKind.Wake or EventKind.Command);

        Assert.Equal(
            [(EventKind.Wake, "hey jarvis"), (EventKind.Command, Light)],
            events.Select(own => (own.Heard.Kind, own.Heard.Text)));
        Assert.InRange((events[0].At - events[0].Heard.End).TotalSeconds, 0, 0.4);
    }

    [Fact]
    public void A_command_that_holds_the_wake_phrase_does_not_wake_itself()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["phrases.txt"], "computer\nswitch off the computer\ncomputer go to sleep\n");
        Model model = Compiled.Of(scratch["phrases.txt"]);
        string[] Hear(string text) =>
            Stages.Recognize(Speech.Stream(Speech.Of(text)), new() { WakePhrase = "computer" }, model).Texts();

        Assert.Empty(Hear("switch off the computer"));
        Assert.Equal(["computer go to sleep"], Hear("computer go to sleep"));
    }

    [Fact]
    public void The_time_after_a_wake_phrase_runs_out_while_talk_goes_on()
    {
        short[] stream = Speech.Stream(Speech.Of("hey jarvis"), Talk, Talk, Talk);

        (Recognition timeout, TimeSpan at) = Assert.Single(
            Speech.Listen(House, new() { WakePhrase = "hey jarvis", WakeDuration = TimeSpan.FromSeconds(2) }, stream),
            own => own.Heard.Kind == EventKind.Timeout);

        Assert.InRange((at - timeout.End).TotalSeconds, 0, 4);
    }

    [Fact]
    public void The_threshold_changes_no_result()
    {
        short[] stream =
            Speech.Stream(Talk, Speech.Pause(1), Speech.Of(Light), Speech.Pause(1), Speech.Of("lock the front door"));
        Recognition[] At(double threshold) =>
            [.. Speech.Listen(House, new() { Threshold = threshold }, stream).Select(own => own.Heard)];

        Assert.InRange(At(0).Length, 3, 5);
        Assert.Equal(At(0), At(0.99));
    }

    [Fact]
    public void Talk_allocates_nothing_but_its_results()
    {
        (var recognizer, short[] stream) = (new RecognitionStream(House), Speech.Stream(Talk, Talk, Talk));
        long BytesBetweenResults()
        {
            long total = 0;
            for (int at = 0; at + 160 <= stream.Length; at += 160)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                recognizer.Accept(stream.AsSpan(at, 160));
                long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
                total += recognizer.PollAll() is [] ? bytes : 0;
            }

            return total;
        }

        BytesBetweenResults();
        Assert.Equal(0, BytesBetweenResults());
    }

    [Fact]
    public void After_twenty_minutes_of_talk_with_no_pause_a_command_is_heard_as_at_first_and_nothing_has_grown()
    {
        const int RoundSeconds = 6, RoundCount = 200;
        short[] round = Speech.Stream(Speech.Pause(1), Speech.Of(Light))[..(RoundSeconds * Signals.Rate)]
            .Plus(Talk.Scaled(0.25));
        var recognizer = new RecognitionStream(House);
        (Recognition Heard, long Bytes) Play(int number)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            recognizer.Accept(round);
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            return (Assert.Single(recognizer.PollAll(), heard => heard.Kind == EventKind.Command), bytes);
        }

        (Recognition Heard, long Bytes)[] rounds = [.. Enumerable.Range(0, RoundCount).Select(Play)];

        Assert.All(rounds, own => Assert.Equal(Light, own.Heard.Text));
        Assert.Equal(RoundSeconds * (RoundCount - 11), (rounds[^1].Heard.End - rounds[10].Heard.End).TotalSeconds);
        Assert.Equal(rounds[10].Heard.Confidence, rounds[^1].Heard.Confidence, 0.01);
        Assert.All(rounds[10..], own => Assert.InRange(own.Bytes, 0, rounds[..10].Max(first => first.Bytes)));
    }

    private static string[] Texts(RecognizerOptions options, short[] stream) =>
        Stages.Recognize(stream, options, House).Texts();
}
