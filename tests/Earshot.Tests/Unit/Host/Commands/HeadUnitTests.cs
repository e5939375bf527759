namespace Earshot.Tests.Unit.Host.Commands;

/// <summary>The sample head unit, with its real programs, as docs/head-unit.md goes through it.</summary>
public sealed class HeadUnitTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Speech.Voices), MemberType = typeof(Speech))]
    public void It_sets_the_climate_tunes_the_radio_and_dials_only_what_is_confirmed(string voice)
    {
        short[] talk = HeadUnit.Talk(
            voice,
            "set the driver temperature to twenty one and a half degrees",
            "turn off the defroster",
            "tune to one oh one point three",
            "tune to jazz radio",
            "unmute the radio",
            "yes call",
            "call priya raman",
            "yes call",
            "phone kenji watanabe",
            "cancel the call",
            "call margaret thompson",
            "-",
            "yes call");

        Call call = Call.Device(["recognize", "--config", HeadUnit.ConfigurationPath, _scratch.Write("t.wav", talk)]);

        Assert.Equal(
            [
                "climate: driver to 21.5", "climate: defroster OFF",
                "radio: 101.3 MHz", "radio: 102.2 MHz", "radio: muted false",
                "screen: call priya raman?", "phone: dial id-204",
                "screen: call kenji watanabe?", "screen: cancelled",
                "screen: call margaret thompson?", "screen: no answer",
            ],
            Echoed(call));
    }

    [Theory]
    [InlineData("set the fan to 3", "climate: fan 3")]
    [InlineData("set the fan to four", "climate: fan 4", "radio: louder, over the fan")]
    [InlineData("set the temperature to 19", "climate: both to 19")]
    public void A_typed_phrase_gives_its_values_to_the_actions_and_their_conditions(
        string phrase, params string[] lines) =>
        Assert.Equal(lines, Echoed(Call.Device(["try", "--config", HeadUnit.ConfigurationPath, phrase])));

    [Fact]
    public void An_answer_is_tried_only_once_its_intent_is_given()
    {
        string[] call = ["try", "--config", HeadUnit.ConfigurationPath, "cancel"];

        Assert.Contains("give --intents \"cancel\"", Call.Device(call).ErrorLines[^1], StringComparison.Ordinal);
        Assert.Equal(["screen: cancelled"], Echoed(Call.Device([.. call, "--intents", "cancel"])));
    }

    private static string[] Echoed(Call call) =>
    [
        .. from line in call.Succeeded().ErrorLines
           where line.Contains("echo: ", StringComparison.Ordinal)
           select line.Split("echo: ")[1],
    ];
}
