using System.Device.Gpio;
using Earshot.Host.Actions.Mqtt;
using Earshot.ModelFiles;
using Earshot.Tests.Unit.Host.Actions;
using Earshot.Tests.Unit.Host.Actions.Pins;

namespace Earshot.Tests.Unit.Host.Commands;

/// <summary>Intents and slots, from the recognizer to the output and the actions.</summary>
public sealed class SlotTests : IDisposable
{
    private static readonly Model Steering = Phrasebook.Of(
        "steer: left{side}", "steer: right{side}", "steer: right{side} up{Tilt}", "drive: go", "drive: stop");

    private readonly Rig _rig = new();
    private readonly string _model;

    public SlotTests() => _model = _rig.Scratch.Write("steering.earshot", ModelFile.Write(Steering));

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void A_spoken_command_has_its_intent_and_slots_and_equals_another_by_their_contents()
    {
        Recognition heard = Assert.Single(Stages.Recognize(Inputs.DriveWord(1), model: Steering));
        Recognition again = Assert.Single(Stages.Recognize(Inputs.DriveWord(1), model: Steering));

        Assert.Equal(("left", "steer"), (heard.Text, heard.Intent));
        Assert.Equal([new("side", "left")], heard.Slots);
        Assert.Equal((heard, heard.GetHashCode()), (again, again.GetHashCode()));
        Assert.NotEqual(Rig.Heard("go", new() { ["a"] = "b" }), Rig.Heard("go", new() { ["a"] = "c" }));
        Assert.NotEqual(Rig.Heard("go"), Rig.Heard("go", new() { ["a"] = "c" }));
    }

    [Fact]
    public void A_typed_phrase_is_printed_with_its_slots_in_order()
    {
        Assert.EndsWith(
            "s  right up  (1.00)  steer side=\"right\" Tilt=\"up\"\n", Try("[on]", " Right ", "UP").Output);
        Assert.EndsWith(
            """ "intent":"steer","slots":{"side":"right","Tilt":"up"},"values":{"side":"right","Tilt":"up"},""".Trim()
                + """ "slotConfidence":{"side":1,"Tilt":1}}""".Trim(),
            Assert.Single(Try("[on]", "right up", "--json").OutputLines));
    }

    [Theory]
    [InlineData("rihgt up", "the model has no word \"rihgt\"; did you mean right?")]
    [InlineData("up right", "the model has no phrase \"up right\"")]
    [InlineData(" ", "the model has no phrase \"\"")]
    public void A_typed_phrase_that_the_model_lacks_is_refused(string phrase, string cause) =>
        Try("[on]", phrase).Refused(1, cause);

    [Theory]
    [InlineData("right up", "right", "up")]
    [InlineData("left", "left", "not at all")]
    public void Programs_get_the_slots_or_their_defaults(string phrase, string side, string tilt) => Assert.Equal(
        [$"earshot: echo: {side} {tilt} {{slots.x|y}}"],
        Try("on.STEER.run = ['echo', '{slots.side}', '{Slots.tilt|not at all}', '{{slots.x|y}}']", phrase)
            .Succeeded().ErrorLines);

    [Theory]
    [InlineData(1)]
    [InlineData(0, "--dry-run")]
    public void Only_the_action_that_needs_an_unfilled_slot_is_skipped(int exitCode, params string[] options)
    {
        Call call = Try("on.steer = [{ run = ['echo', '{slots.tilt}'] }, { run = ['echo'] }]", ["left", .. options]);

        Assert.Equal(exitCode, call.ExitCode);
        Assert.Contains(":1: warning: skipped, as \"left\" leaves the slot tilt unfilled", call.ErrorLines[0]);
        Assert.Single(call.ErrorLines, line => line.Contains("skipped", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("left", "a", "b", "d")]
    [InlineData("right", "b", "d")]
    [InlineData("right up", "b", "c")]
    [InlineData("go", "d")]
    public void Conditions_choose_the_actions(string phrase, params string[] expected)
    {
        const string Toml = """
            on.'*' = [
                { run = ['echo', 'a'], when.side = ' Left' },
                { run = ['echo', 'b'], when.side = ['left', 'right'] },
                { run = ['echo', 'c'], when = { side = 'right', tilt = 'up' } },
                { run = ['echo', 'd'], when.tilt = '' },
            ]
            """;
        Assert.Equal(expected.Select(text => $"earshot: echo: {text}"), Try(Toml, phrase).Succeeded().ErrorLines);
    }

    [Fact]
    public void Spaces_around_a_slots_placeholder_change_nothing() => Assert.Equal(
        ["earshot: echo: left flat { print }"],
        Try("on.steer.run = ['echo', '{ slots.side } { slots.tilt |flat } { print }']", "left").ErrorLines);

    [Fact]
    public void A_slots_value_chooses_the_pin()
    {
        var chip = new RecordingChip();
        _rig.Start(
            """
            pins = { slow.gpio = 12, fast.gpio = 13 }
            on.fan = [{ toggle = 'slow', when.level = 'one' }, { toggle = 'fast', when.level = 'three' }]
            """,
            chip);
        _rig.Runner.Perform(Rig.Heard("fan", new() { ["level"] = "three" }));

        Assert.Equal([$"13 {PinValue.High}"], chip.Events.Where(line => line.EndsWith('h')));
    }

    [Fact]
    public void A_slots_value_stays_text_in_topics_and_payloads()
    {
        const string Toml = """
            mqtt.host = 'localhost'
            on.go = { publish = 'a/{slots.x}', payload = '{"x":"{slots.x}"}' }
            """;
        var step = (PublishStep)_rig.Load(Toml).Rules[0].Steps[0];
        Publication message = step.PublicationFor(Rig.Heard("go", new() { ["x"] = "\"{text}/#" }));

        Assert.Equal(("a/\"{text}__", """{"x":"\"{text}/#"}"""), (message.Topic, message.Payload));
    }

    [Theory]
    [InlineData("on.stear = []", "the model has no intent \"stear\"; did you mean steer?")]
    [InlineData("on.left = []", "the model has no intent \"left\"; that is a phrase of the intent steer")]
    [InlineData("on.steer.run = ['echo', '{slots.sied}']", "the model has no slot \"sied\"; did you mean side?")]
    [InlineData("on.steer = { run = ['true'], when.speed = 'up' }", "no slot \"speed\"; use side or Tilt")]
    [InlineData("on.steer = { run = ['true'], when.side = 'lfet' }", "no word \"lfet\"; did you mean left?")]
    [InlineData("on.steer = { run = ['true'], when.side = '3' }", "no word \"3\"; spell numbers out")]
    public void A_name_that_the_model_lacks_is_refused_at_the_start(string toml, string cause) =>
        Try(toml, "go").Refused(1, "earshot.toml:1: ", cause);

    private Call Try(string toml, params string[] more) =>
        Call.Device(["try", "--model", _model, "--config", _rig.Scratch.Write("earshot.toml", toml), .. more]);
}
