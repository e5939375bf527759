namespace Earshot.Tests.Unit;

/// <summary>Every later release must pass these: <see cref="Stored"/> values, lists and dialogs open, whole.</summary>
public sealed class StoredGrammarsTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_model_keeps_its_values_and_its_inactive_intent() => AssertUnderstands(PathOf("values.earshot"));

    [Theory]
    [InlineData("values.gram")]
    [InlineData("sentences.ini")]
    [InlineData("sentences.yaml")]
    public void A_grammar_and_an_acoustic_model_give_the_same_values(string name)
    {
        string[] options =
            name == "values.gram" ? ["--list", $"thing={PathOf("things.csv")}", "--intents", "switch"] : [];

        Call.Tool([.. Stored.Compile(PathOf(name), _scratch["m"], acoustic: PathOf("network.acoustic")), .. options])
            .Succeeded();

        AssertUnderstands(_scratch["m"]);
    }

    [Fact]
    public void A_configuration_keeps_its_grammar_lists_and_dialog() => Assert.Equal(
        [
            "run [\"echo\", \"light.hall\"]", "hear only wake for 5 s",
            "replace the list thing from things.csv", "wake up",
        ],
        Call.Device(["try", "--dry-run", "--config", PathOf("dialog.toml"), "lamp on"]).Succeeded().ErrorLines
            .SelectMany(line => line.Split("lamp on: would ").Skip(1)));

    private static string PathOf(string name) => Stored.PathOf(name, release: "1.1");

    private static void AssertUnderstands(string model)
    {
        Call call =
            Call.Device(["recognize", "--json", "--threshold", "0", "--model", model, Stored.PathOf("spoken.wav")]);

        Assert.Equal(
            ["""{"thing":"light.hall","state":1.5}""", """{"thing":7,"state":"OFF"}"""],
            call.Succeeded().Json.Where(line => line.GetProperty("start").GetDouble() > 1)
                .Select(line => $"{line.GetProperty("values")}"));
        Assert.DoesNotContain(call.Json, line => line.GetProperty("intent").ValueEquals("wake"));
    }
}
