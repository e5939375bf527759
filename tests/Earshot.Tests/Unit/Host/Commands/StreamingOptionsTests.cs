using System.Text.Json;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class StreamingOptionsTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public StreamingOptionsTests() =>
        File.WriteAllBytes(_scratch["car.earshot"], Compiled.BytesOf(Compiled.CarGrammar));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_slot_has_a_confidence_and_alternatives_come_only_when_asked_for()
    {
        JsonElement plain = Recognize()[0];
        JsonElement alternative = Recognize("--alternatives", "3")
            .SelectMany(line => line.GetProperty("alternatives").EnumerateArray())
            .First();

        double level = plain.GetProperty("slotConfidence").GetProperty("level").GetDouble();
        Assert.InRange(level, plain.GetProperty("confidence").GetDouble(), 1);
        Assert.False(plain.TryGetProperty("alternatives", out _));
        Assert.Equal(
            ["text", "confidence", "intent", "slots", "values"],
            alternative.EnumerateObject().Select(field => field.Name));
    }

    [Fact]
    public void A_partial_line_has_only_its_words_and_times() => Assert.Equal(
        ["event", "file", "start", "end", "text"],
        Recognize("--partial").First(line => line.GetProperty("event").GetString() == "partial")
            .EnumerateObject().Select(field => field.Name));

    [Fact]
    public void Spotting_hears_two_phrases_in_one_breath_by_the_option_or_the_configuration()
    {
        File.WriteAllText(_scratch["a.toml"], "spot = true\npause = 0.3");
        string[] expected = [.. Compiled.CarPhrases[..2], "hey computer", "next song", Compiled.CarPhrases[2]];

        Assert.All(
            (JsonElement[][])[Recognize("--spot"), Recognize("--config", _scratch["a.toml"])],
            lines => Assert.Equal(expected, lines.Select(line => line.GetProperty("text").GetString())));
    }

    [Theory]
    [InlineData("--spot")]
    [InlineData("--partial")]
    public void A_model_that_cannot_stream_refuses_what_needs_that(string option) =>
        Call.Device(["recognize", option, "--model", Inputs.ModelPath, Inputs.DrivePath])
            .Refused(1, option, "whole utterances");

    [Theory]
    [InlineData(true)]
    [InlineData(true, "--spot")]
    [InlineData(true, "--partial")]
    [InlineData(true, "--compensation", "none")]
    [InlineData(true, "--tracker", "em", "--spot")]
    [InlineData(false, "--single")]
    [InlineData(false, "--compensation", "model")]
    [InlineData(false, "--tracker", "proximal-search")]
    public void The_built_in_model_streams_unless_a_method_works_on_utterances(bool streams, params string[] options)
    {
        string[] command = ["recognize", "--json", "--all", .. options, Inputs.DrivePath];
        string path = streams ? Inputs.StreamingModelPath : Inputs.ModelPath;

        string output = Call.Device(command).Succeeded().Output;

        Assert.NotEmpty(output);
        Assert.Equal(Call.Device([.. command, "--model", path]).Succeeded().Output, output);
    }

    [Theory]
    [InlineData("--pause", "0.1")]
    [InlineData("--pause", "6")]
    [InlineData("--alternatives", "21")]
    public void A_value_out_of_range_is_a_wrong_call(string option, string value) =>
        Call.Device(["recognize", option, value, Inputs.DrivePath]).Refused(2, option);

    [Fact]
    public void A_longer_pause_joins_the_utterances_of_a_model_that_cannot_stream() => Assert.Single(
        Call.Device(["recognize", "--all", "--pause", "2", "--model", Inputs.ModelPath, Inputs.DrivePath])
            .Succeeded().OutputLines);

    private JsonElement[] Recognize(params string[] options) =>
        Call.Device(["recognize", "--json", "--model", _scratch["car.earshot"], .. options, Compiled.CarPath])
            .Succeeded().Json;
}
