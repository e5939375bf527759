namespace Earshot.Tests.Unit.Core.Dialog;

/// <summary>Intents, questions, waking and new lists, through the public <see cref="Recognizer"/>.</summary>
public class DialogTests
{
    private const string Fan = "set the fan to three", Call = "call margaret thompson";

    private readonly List<string> _events = [];

    [Theory]
    [MemberData(nameof(Speech.Voices), MemberType = typeof(Speech))]
    public void An_inactive_intent_raises_nothing_and_passes_for_no_other(string voice)
    {
        short[] talk = HeadUnit.Talk(voice, "yes", "yes call", Fan, "cancel the call");
        Recognizer recognizer = Create(new() { Threshold = 0 });

        recognizer.SetIntents(["SETFAN", "call"]);
        Hear(recognizer, talk);
        recognizer.SetIntents(null);
        Hear(recognizer, talk);

        Assert.Equal(["setFan level=3", "confirm", "confirm", "setFan level=3", "cancel"], _events);
    }

    [Fact]
    public void Not_even_spotting_with_partials_and_alternatives_names_an_inactive_intent()
    {
        var recognizer = new Recognizer(
            HeadUnit.Grammar.Model, new() { Threshold = 0, Spot = true, Partial = true, Alternatives = 5 });
        List<Recognition> all = [];
        recognizer.Recognized += (_, heard) => all.AddRange([heard, .. heard.Alternatives]);
        recognizer.Rejected += (_, heard) => all.AddRange([heard, .. heard.Alternatives]);
        recognizer.Hearing += (_, heard) => all.Add(heard);

        recognizer.SetIntents(["cancel", "setFan"]);
        Hear(recognizer, HeadUnit.Talk("rms", "yes", "well yes I think so", "yes call", Fan));

        Assert.Contains(all, heard => heard.Intent == "setFan");
        Assert.DoesNotContain(all, heard => heard.Intent == "confirm" || heard.Text.StartsWith("yes"));
    }

    [Fact]
    public void A_question_ends_with_its_answer_or_its_time()
    {
        Recognizer recognizer = Create();
        recognizer.SetIntents(["call", "setFan"]);
        recognizer.Recognized += (_, heard) =>
        {
            if (heard.Intent == "call")
            {
                recognizer.Expect(["confirm"], TimeSpan.FromSeconds(6.5));
            }
        };

        Hear(recognizer, HeadUnit.Talk("rms", Call, Fan, "yes call", "yes call", Call, "-", "yes call", Fan));

        Assert.Equal(["call contact=\"id-017\"", "confirm", "call contact=\"id-017\"", "?", "setFan level=3"], _events);
    }

    [Fact]
    public void Waking_by_hand_lets_a_command_count_and_an_answer_needs_no_wake_phrase()
    {
        Recognizer recognizer = Create(new() { WakePhrase = "mute the radio" });

        Hear(recognizer, HeadUnit.Talk("rms", Fan));
        recognizer.Wake();
        Hear(recognizer, HeadUnit.Talk("rms", Fan));
        recognizer.Expect(["confirm"], TimeSpan.FromSeconds(5));
        Hear(recognizer, HeadUnit.Talk("rms", "yes call"));

        Assert.Equal(["woke", "setFan level=3", "confirm"], _events);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.1)]
    [InlineData(1.6)]
    [InlineData(2.1)]
    public void A_list_that_changes_before_or_during_a_command_loses_none_of_it(double seconds)
    {
        short[] talk = HeadUnit.Talk("rms", "call oliver henderson", Call);
        Recognizer recognizer = Create();
        int cut = (int)(seconds * Recognizer.SampleRate);

        recognizer.Accept(talk.AsSpan(..cut));
        recognizer.SwitchModel(HeadUnit.Grammar.WithList("contact", [new("Oliver Henderson", "7")]).Model);
        Hear(recognizer, talk[cut..]);

        Assert.Equal(["call contact=7"], _events);
    }

    [Fact]
    public void A_change_that_is_refused_changes_nothing()
    {
        Recognizer recognizer = Create();
        recognizer.SetIntents(["setFan"]);

        Assert.Throws<ArgumentException>(() => recognizer.SetIntents(["call", "dial"]));
        Assert.Throws<ArgumentException>(() => recognizer.Expect(["dial"], TimeSpan.FromSeconds(5)));
        Assert.ThrowsAny<ArgumentException>(() => recognizer.Expect(["call"], TimeSpan.FromDays(2)));
        Assert.Throws<ArgumentException>(() => recognizer.SwitchModel(Model.BuiltIn));
        Hear(recognizer, HeadUnit.Talk("rms", Call, Fan));

        Assert.Equal(["setFan level=3"], _events);
    }

    [Fact]
    public void A_model_behind_the_endpointer_obeys_too()
    {
        var recognizer = new Recognizer(Inputs.Gaussians, new() { Threshold = 0 });
        recognizer.Recognized += (_, heard) => _events.Add(heard.Text);

        recognizer.SetIntents(["left", "stop"]);
        Hear(recognizer, Inputs.Drive);

        Assert.Equal(["left", "stop"], _events);
    }

    private static void Hear(Recognizer recognizer, short[] samples)
    {
        foreach (short[] block in samples.Chunk(320))
        {
            recognizer.Accept(block);
        }

        recognizer.Finish();
    }

    private Recognizer Create(RecognizerOptions? options = null)
    {
        var recognizer = new Recognizer(HeadUnit.Grammar.Model, options);
        recognizer.Recognized += (_, heard) => _events.Add(heard.Meaning());
        recognizer.Woke += (_, _) => _events.Add("woke");
        recognizer.Unanswered += (_, _) => _events.Add("?");
        return recognizer;
    }
}
