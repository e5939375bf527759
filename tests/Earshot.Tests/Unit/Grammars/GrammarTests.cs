using Earshot.Compiling;
using Earshot.ModelFiles;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Grammars;

/// <summary>The library's compiler, the tool's and the device's are one.</summary>
public sealed class GrammarTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_library_makes_the_model_that_compile_writes() => Assert.Equal(
        Compiled.BytesOf(Compiled.CarGrammar), ModelFile.Write(Grammar.Load(Compiled.CarGrammar).Model));

    [Fact]
    public void A_grammar_with_lists_and_intents_gives_the_results_of_its_compiled_model()
    {
        string grammar =
            _scratch.Write("g", "public <open> = open the <side> window; public <fan> = set the fan to 3;");
        string[] options = ["--list", $"side={_scratch.Write("l", "say,value\nleft,L\nright,R")}", "--intents", "open"];
        string[] recognize = ["recognize", "--json", "--all", Compiled.CarPath];
        Call.Tool(["compile", grammar, .. options, "--out", _scratch["m"]]).Succeeded();

        Call direct = Call.Device([.. recognize, "--grammar", grammar, .. options]).Succeeded();

        Assert.Equal(Call.Device([.. recognize, "--model", _scratch["m"]]).Output, direct.Output);
        Assert.Equal(
            """{"side":"L"}""",
            $"{direct.Json.Single(line => $"{line.GetProperty("event")}" == "command").GetProperty("values")}");
    }

    [Fact]
    public void The_built_in_acoustic_model_is_the_quantised_master()
    {
        Call.Tool("quantize", Repository.PathOf("models/english.master"), "--out", _scratch["a"]).Succeeded();
        Call.Tool("compile", Compiled.CarGrammar, "--acoustic", _scratch["a"], "--out", _scratch["m"]).Succeeded();

        Assert.Equal(File.ReadAllBytes(_scratch["a"]), PhoneNetwork.English.ToBytes());
        Assert.Equal(Compiled.BytesOf(Compiled.CarGrammar), File.ReadAllBytes(_scratch["m"]));
    }

    [Fact]
    public void The_phrases_of_a_keyword_list_are_spotted_and_those_of_a_plain_list_are_not()
    {
        short[] talk = Speech.Stream(Speech.Of("it is getting rather dark so kitchen lights on would be a good idea"));
        IEnumerable<string> Commands(string list) =>
            from own in Speech.Listen(Grammar.Parse(list).Model, new(), talk)
            where own.Heard.Kind == EventKind.Command
            select own.Heard.Text;

        Assert.Equal(["kitchen lights on"], Commands("kitchen lights on /1e-20/\nkitchen lights off /1e-20/"));
        Assert.Empty(Commands("kitchen lights on\nkitchen lights off"));
    }

    [Fact]
    public void A_missing_file_is_a_fault_of_the_grammar() => Assert.StartsWith(
        "none.gram: ", Assert.Single(Meanings.Refusal(() => Grammar.Load(_scratch["none.gram"]), _scratch)));

    [Theory]
    [InlineData(2, "give only one", "--grammar", "g", "--model", "m")]
    [InlineData(2, "NAME=FILE", "--grammar", "g", "--list", "contacts.csv")]
    [InlineData(1, "lists and dictionaries are for a grammar", "--list", "a=b")]
    [InlineData(1, "the model has no intent \"lift\"", "--intents", "go,lift")]
    public void Options_that_do_not_fit_are_refused(int exitCode, string cause, params string[] options) =>
        Call.Device(["recognize", Inputs.DrivePath, .. options]).Refused(exitCode, cause);
}
