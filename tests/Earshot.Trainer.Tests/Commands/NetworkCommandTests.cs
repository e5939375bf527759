using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.Pronunciation;
using Earshot.Tools.Corpus;
using Earshot.Trainer.Commands;
using Earshot.Trainer.Learning;
using Earshot.Trainer.Recipes;

namespace Earshot.Trainer.Tests.Commands;

public sealed class NetworkCommandTests(ToyLanguage toy) : IClassFixture<ToyLanguage>
{
    [Fact]
    public void The_development_score_is_shown_and_is_good()
    {
        string wrong =
            Regex.Match(toy.Report, @"step 200: .* as recorded: loss \S+ ([\d.]+)% of phones").Groups[1].Value;

        Assert.InRange(double.Parse(wrong, CultureInfo.InvariantCulture), 0, 10);
    }

    [Fact]
    public void A_grammar_compiled_with_the_master_is_heard_even_in_a_word_that_was_never_recorded()
    {
        Assert.Contains("5 phones", toy.Report, StringComparison.Ordinal);
        string[] phrases = ["lamp on", "fan off", "tür on", "hello"];
        ToyLanguage.Succeed(ToyLanguage.Run(
            Tools.Program.Run,
            "compile", toy.Write("phrases.txt", string.Join('\n', phrases)), "--acoustic", toy["toy.master"],
            "--dictionary", toy["words.dict"], "--out", toy["toy.earshot"]));
        var recognizer =
            new Recognizer(Model.Load(toy["toy.earshot"]), new() { SingleUtterance = true, Threshold = 0 });
        (List<string> heard, var random) = ([], new Random(2));
        recognizer.Recognized += (_, result) => heard.Add(result.Text);

        foreach (string phrase in phrases)
        {
            recognizer.Accept(ToyLanguage.Say(phrase, random));
            recognizer.Finish();
        }

        Assert.Equal(phrases, heard);
    }

    [Fact]
    public void Its_verifier_accepts_a_phrase_in_a_stream_and_rejects_one_with_another_word()
    {
        Assert.NotEmpty(toy.Report);

        int[] counts =
            CountCommands("toy", toy.Write("one.txt", "hello lamp on"), "hello lamp on", "hello fan on", "lamp on");

        Assert.Equal([1, 0, 0], counts);
    }

    [Fact]
    public void A_finished_network_gets_a_verifier_for_one_grammar()
    {
        Assert.NotEmpty(toy.Report);
        File.Copy(toy["toy.master"], Path.Combine(Directory.CreateDirectory(toy["own"]).FullName, "checkpoint"));
        string grammar = toy.Write("own.txt", "hello\nlamp\nfan\non");

        ToyLanguage.Succeed(toy.Train("own", more: ["--grammar", grammar]));

        Assert.NotEqual(File.ReadAllBytes(toy["toy.master"]), File.ReadAllBytes(toy["own.master"]));
        Assert.Equal([1, 1, 0], CountCommands("own", grammar, "hello", "lamp", "off"));
    }

    [Fact]
    public void A_grammar_that_nobody_says_is_refused_before_any_training()
    {
        (int exitCode, _, string error) = toy.Train("unsaid", more: ["--grammar", toy.Write("unsaid.txt", "tür on")]);

        Assert.Equal(1, exitCode);
        Assert.Contains("unsaid.txt: too few speakers say its phrases", error, StringComparison.Ordinal);
        Assert.False(File.Exists(toy["unsaid/checkpoint"]));
    }

    [Fact]
    public void A_run_that_is_interrupted_ends_with_the_same_master()
    {
        Assert.NotEmpty(toy.Report);
        (string[] phones, Lexicon lexicon) = DictionaryFiles.Read([toy["words.dict"]]);
        var settings = new NetworkSettings { Steps = 200, Batch = 1, States = 12, Design = new(Width: 16, Blocks: 2) };
        string work = Directory.CreateDirectory(toy["cut"]).FullName;
        var recipe = new NetworkRecipe(phones, lexicon, settings, work, new Interruption(afterSteps: 120), _ => { });
        Clip[] clips = new Intake(new NoProgress(), _ => { }).Clips([toy["speech.tsv"]]);
        Assert.Throws<OperationCanceledException>(() => recipe.Train(clips));
        Assert.Equal(100, Checkpoint.Load(toy["cut/checkpoint"]).Step);

        ToyLanguage.Succeed(toy.Train("cut"));

        Assert.Equal(File.ReadAllBytes(toy["toy.master"]), File.ReadAllBytes(toy["cut.master"]));
    }

    [Theory]
    [InlineData("path\ttext\tspeaker\n0.wav\tlamp\tone", "lamp A B", "too few speakers")]
    [InlineData("path\ttext\nnone.wav\tlamp", "lamp A B", "none.wav: no such file")]
    [InlineData("path\ttext\n0.wav\tlamp", "# nothing", "no words")]
    [InlineData("path\ttext\n0.wav\tlamp", "lamp", "has no phones")]
    public void Bad_input_gets_one_line_and_no_master(string manifest, string dictionary, string cause)
    {
        (int exitCode, _, string error) =
            toy.Train("bad", 1, toy.Write("bad.tsv", manifest), toy.Write("bad.dict", dictionary));

        Assert.Equal(1, exitCode);
        Assert.Contains(cause, Assert.Single(error.Trim().Split('\n')), StringComparison.Ordinal);
        Assert.False(File.Exists(toy["bad.master"]));
    }

    /// <summary>For each text, in a stream of its own.</summary>
    private int[] CountCommands(string master, string grammar, params string[] texts)
    {
        ToyLanguage.Succeed(ToyLanguage.Run(
            Tools.Program.Run,
            "compile", grammar, "--acoustic", toy[$"{master}.master"],
            "--dictionary", toy["words.dict"], "--out", $"{grammar}.earshot"));
        (Model model, var random) = (Model.Load($"{grammar}.earshot"), new Random(3));
        return Array.ConvertAll(texts, text =>
        {
            (var recognizer, int count) = (new Recognizer(model), 0);
            recognizer.Recognized += (_, _) => count++;
            recognizer.Accept(ToyLanguage.Say(text, random));
            recognizer.Finish();
            return count;
        });
    }
}
