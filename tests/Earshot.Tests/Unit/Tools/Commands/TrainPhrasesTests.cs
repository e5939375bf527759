namespace Earshot.Tests.Unit.Tools.Commands;

/// <summary>What <c>train</c> lets be said with a grammar.</summary>
public sealed class TrainPhrasesTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Random _random = new(4);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Words_recorded_alone_give_a_grammars_phrases_and_meanings_and_the_master_keeps_them()
    {
        string grammar = _scratch.Write(
            "lift.gram", "#JSGF V1.0;\ngrammar lift;\npublic <move> = rise [(fall | rise) {then}];\n");
        Call call = Call.Tool(
            "train", Record("rise", "fall", "bücke"), "--grammar", grammar,
            "--out", _scratch["lift.earshot"], "--master", _scratch["lift.master"]).Succeeded();
        Call.Tool("quantize", _scratch["lift.master"], "--out", _scratch["again.earshot"]).Succeeded();
        Model model = Model.Load(_scratch["lift.earshot"]);

        Recognition heard = Assert.Single(Hear("rise fall", model));
        Assert.Equal(("rise fall", "move", "fall"), (heard.Text, heard.Intent, heard.Slots["then"]));
        Assert.Equal(["rise"], Hear("rise", model).Texts());
        Assert.Empty(Hear("bücke", model));
        Assert.Null(model.Grammar.FindPhrase("fall rise"));
        Assert.Matches("warning: .*lift.gram: .* never given as commands: bücke", call.Error);
        Assert.Equal(File.ReadAllBytes(_scratch["lift.earshot"]), File.ReadAllBytes(_scratch["again.earshot"]));
    }

    [Fact]
    public void Every_word_of_a_grammar_that_was_not_recorded_is_listed_with_its_line()
    {
        string grammar = _scratch.Write("lift.txt", "rise\nrise slowly\nhalt\n");

        Call call = Call.Tool("train", Record("rise"), "--grammar", grammar, "--out", _scratch["out.earshot"]);

        Assert.Equal(1, call.ExitCode);
        Assert.Collection(
            call.ErrorLines,
            line => Assert.Contains("lift.txt:2: \"slowly\" is in no recording", line, StringComparison.Ordinal),
            line => Assert.Contains("lift.txt:3: \"halt\" is in no recording", line, StringComparison.Ordinal));
    }

    [Fact]
    public void A_grammar_and_a_loop_exclude_each_other() =>
        Call.Tool("train", "takes", "--grammar", "lift.gram", "--loop", "--out", _scratch["out.earshot"])
            .Refused(2, "--loop", "--grammar");

    private string Record(params string[] texts) => ToyCorpus.Record(_scratch, _random, texts);

    private List<Recognition> Hear(string text, Model model) => ToyCorpus.Hear(text, _random, model);
}
