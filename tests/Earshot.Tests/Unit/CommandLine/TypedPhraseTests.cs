using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.CommandLine;

/// <summary>A phrase serves everywhere as it was written in the list that the model was compiled from.</summary>
public sealed class TypedPhraseTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public TypedPhraseTests()
    {
        string dictionary = _scratch.Write("d", Stored.Text("house.dict").Replace("\non ", "\none "));
        Call.Tool(Stored.Compile(_scratch.Write("list", "Hello!\nLamp, 1\nFan off."), Model, dictionary)).Succeeded();
    }

    private string Model => _scratch["model"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void It_can_be_tried_and_can_wake()
    {
        string config = _scratch.Write("c", "model = 'model'\nwake = 'Lamp, 1'");

        Call typed = Call.Device(["try", "--config", config, "--json", "LAMP 1."]).Succeeded();
        Call spoken = Call.Device(["recognize", "--model", Model, "--wake", "Lamp, 1", Stored.PathOf("spoken.wav")]);

        Assert.Equal("wake", typed.Json.Single().GetProperty("event").GetString());
        Assert.Equal(["earshot: lamp one: the configuration has no action for this"], typed.ErrorLines);
        Assert.Contains("wake: lamp one", spoken.Succeeded().OutputLines[0], StringComparison.Ordinal);
    }

    [Fact]
    public void As_a_key_it_gets_its_spoken_form_for_a_cure() => Call
        .Device(["try", "--config", _scratch.Write("c", "model = 'model'\non.'Lamp, 1'.run = ['true']"), "hello"])
        .Refused(1, "c:2", "write it as it is heard: \"lamp one\"");

    [Fact]
    public void It_is_a_transcript()
    {
        _scratch.Write("Lamp, 1/a.wav", Recordings.Load(Stored.PathOf("spoken.wav"))[22000..50000]);

        Call call = Call.Tool("evaluate", Model, _scratch.Folder, "--json").Succeeded();

        Assert.Empty(call.Error);
        Assert.Equal(100, call.Json[0].GetProperty("groups")[0].GetProperty("accuracy").GetDouble());
    }

    [Fact]
    public void The_model_in_the_place_of_a_recording_is_named() =>
        Call.Device(["recognize", Model]).Refused(1, "this is a model", "--model");
}
