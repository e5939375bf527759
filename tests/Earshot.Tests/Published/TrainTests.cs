using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;

namespace Earshot.Tests.Published;

/// <summary>Whole runs of the released tool's <c>train</c>.</summary>
[Collection(nameof(ToyCorpus))]
public sealed class TrainTests(ToyCorpus toy) : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Random _random = new(4);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_seed_alone_decides_the_model_whatever_the_number_of_cores()
    {
        string[] command = [Inputs.Tool, .. toy.TrainArguments, "--out", _scratch["same.earshot"]];
        Call.Process(command, ("DOTNET_PROCESSOR_COUNT", "5")).Succeeded();
        Call.PublishedTool([.. toy.TrainArguments, "--out", _scratch["other.earshot"], "--seed", "2"]).Succeeded();

        Assert.Equal(File.ReadAllBytes(toy["toy.earshot"]), File.ReadAllBytes(_scratch["same.earshot"]));
        Assert.NotEqual(File.ReadAllBytes(toy["toy.earshot"]), File.ReadAllBytes(_scratch["other.earshot"]));
    }

    [Fact]
    public void Other_speech_teaches_a_master_to_reject_it_and_leaves_its_words_as_they_are()
    {
        Call call = Call.PublishedTool(
            "train", toy["train"], "--from", toy["toy.master"], "--noise", toy["noise"],
            "--other", toy["train-other"], "--other", toy["test"],
            "--out", _scratch["wary.earshot"], "--master", _scratch["wary.master"]).Succeeded();
        static int Accepted(string model, string word) => Enumerable.Range(0, 20).Sum(seed =>
            Stages.Recognize(ToyCorpus.Say(word, new Random(seed)), model: Model.Load(model)).Count);

        Assert.InRange(Accepted(toy["toy.earshot"], ToyCorpus.NearMiss), 10, 20);
        Assert.InRange(Accepted(_scratch["wary.earshot"], ToyCorpus.NearMiss), 0, 2);
        Assert.InRange(Accepted(_scratch["wary.earshot"], "rise"), 18, 20);
        Assert.Equal(toy.Master.Mixtures.Means, ((GmmMaster)MasterFile.Read(_scratch["wary.master"])).Mixtures.Means);
        Assert.Contains("36 of the --other recordings hold only commands", call.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Transcripts_of_several_words_give_a_loop_that_hears_new_sequences()
    {
        var random = new Random(3);
        string[] texts =
        [
            .. Enumerable.Range(0, 30)
                .Select(i => string.Join(' ', random.GetItems(["rise", "fall", "bücke"], 1 + i % 3))),
        ];
        string manifest = _scratch.Write(
            "list.tsv",
            "path\ttext\n" + string.Concat(
                texts.Select((text, i) => $"{_scratch.Write($"{i}.wav", ToyCorpus.Say(text, random))}\t{text}\n")));
        Call.PublishedTool("train", manifest, "--out", _scratch["loop.earshot"], "--states", "6", "--gaussians", "2")
            .Succeeded();

        const string Unseen = "fall rise rise bücke fall";
        Assert.Equal(
            [Unseen],
            Stages.Recognize(ToyCorpus.Say(Unseen, random), model: Model.Load(_scratch["loop.earshot"])).Texts());
    }

    [Fact]
    public void A_folder_named_with_spaces_is_one_phrase()
    {
        string[] phrases = ["bücke rise", "fall", "rise fall bücke"];
        Call.PublishedTool("train", ToyCorpus.Record(_scratch, _random, phrases), "--out", _scratch["list.earshot"])
            .Succeeded();
        Model model = Model.Load(_scratch["list.earshot"]);

        Assert.Equal(phrases, phrases.SelectMany(phrase => ToyCorpus.Hear(phrase, _random, model).Texts()));
        Assert.Null(model.Grammar.FindPhrase("rise"));
        Assert.Null(model.Grammar.FindPhrase("rise bücke"));
    }

    [Fact]
    public void A_long_word_in_any_script_gets_more_states_and_is_heard_whole()
    {
        const string Word = "でんきをつけて", Sounds = "rise bücke fall fall";
        for (int take = 0; take < 3; take++)
        {
            _scratch.Write($"takes/{Word}/{take}.wav", ToyCorpus.Say(Sounds, _random));
        }

        string takes = ToyCorpus.Record(_scratch, _random, "rise");
        Call.PublishedTool("train", takes, "--out", _scratch["long.earshot"], "--master", _scratch["long.master"])
            .Succeeded();
        int[] stateCounts = MasterFile.Read(_scratch["long.master"]).Topology.StateCounts;

        Assert.InRange(stateCounts[1], 3 * stateCounts[0], Topology.MaxStatesPerWord);
        Assert.Equal([Word], ToyCorpus.Hear(Sounds, _random, Model.Load(_scratch["long.earshot"])).Texts());
    }
}
