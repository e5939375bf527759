using System.Text.Json;
using Earshot.Control;

namespace Earshot.Tests.Unit.Grammars;

public class ValueTests
{
    [Theory]
    [InlineData("((lamp | light):light | fan) {thing}", "lamp", "a thing=\"light\"")]
    [InlineData("((lamp | light):light | fan) {thing}", "fan", "a thing=\"fan\"")]
    [InlineData("lamp (on {state=ON} | off {state=OFF})", "lamp off", "a state=\"OFF\"")]
    [InlineData("full {level=100}", "full", "a level=100")]
    [InlineData("agent:007 {code}", "agent", "a code=\"007\"")]
    [InlineData("den:\"Living Room\" {room}", "den", "a room=\"Living Room\"")]
    [InlineData("(warmer:1 | cooler:-1.5) {change}", "cooler", "a change=-1.5")]
    [InlineData("from (1..9) {low} to (1..9) {high}", "from two to six", "a high=6 low=2")]
    [InlineData("(room (1..9)) {place}", "room four", "a place=\"room 4\"")]
    [InlineData("go [fast {speed=2}]", "go", "a")]
    [InlineData("wake at 7:05", "wake at seven oh five", "a")]
    public void A_slot_has_its_number_its_mapped_value_or_else_its_words(string rule, string phrase, string meaning) =>
        Assert.Equal(meaning, Grammar.Parse($"public <a> = {rule};").Understand(phrase));

    [Fact]
    public void Slots_stay_the_words_and_values_survive_the_model_file()
    {
        using var scratch = new Scratch();
        string grammar =
            scratch.Write("g", "public <heat> = heat (den:\"a \\\"b\\\"\") {room} (16..30,0.5) {degrees};");
        Call.Tool("compile", grammar, "--out", scratch["m"]).Succeeded();

        JsonElement line = Call.Device(["try", "--model", scratch["m"], "--json", "heat den 21.5"]).Succeeded().Json[0];

        Assert.Equal("""{"room":"den","degrees":"twenty one point five"}""", $"{line.GetProperty("slots")}");
        Assert.Equal("a \"b\"", line.GetProperty("values").GetProperty("room").GetString());
        Assert.Equal(21.5, line.GetProperty("values").GetProperty("degrees").GetDouble());
    }

    [Fact]
    public void A_rejected_event_has_its_values_too()
    {
        Model model = Grammar.Parse("public <fan> = set the fan to (1..5) {level};").Model;

        Recognition heard = Assert.Single(
            Speech.Listen(model, new() { Threshold = 1 }, Speech.Stream(Speech.Of("set the fan to three")))).Heard;

        JsonElement line = JsonElement.Parse(EventJson.Of(heard));
        Assert.Equal(
            ("rejected", """{"level":3}"""), ($"{line.GetProperty("event")}", $"{line.GetProperty("values")}"));
    }

    [Theory]
    [InlineData("21.5", 21.5)]
    [InlineData("-3", -3.0)]
    [InlineData("1e3", 1000.0)]
    [InlineData("007", null)]
    [InlineData("+4915112345", null)]
    [InlineData("1.", null)]
    [InlineData("NaN", null)]
    [InlineData("٣", null)]
    public void Only_what_JSON_writes_as_a_number_is_one(string text, double? number) =>
        Assert.Equal((text, number), (new ListItem("a", text).Value, new ListItem("a", text).Typed!.Number));
}
