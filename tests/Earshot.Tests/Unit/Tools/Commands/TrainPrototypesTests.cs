using System.Text.Json;
using Earshot.Tools.Masters;

namespace Earshot.Tests.Unit.Tools.Commands;

/// <summary><c>train</c> from few takes, on a network's embeddings.</summary>
public sealed class TrainPrototypesTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _takes;

    public TrainPrototypesTests() => _takes = ToyCorpus.Record(_scratch, new Random(4), "rise", "fall", "bücke");

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(true, "--scorer", "network", "--states", "4")]
    [InlineData(false, "--scorer", "gmm")]
    public void Few_takes_get_a_network_unless_Gaussians_are_asked_for(bool isNetwork, params string[] options)
    {
        Train(options).Succeeded();

        JsonElement facts = Call.Tool("inspect", _scratch["model"], "--json").Json[0];
        Assert.Equal(isNetwork, facts.GetProperty("weights").GetInt32() > 0);
        Assert.Equal(isNetwork, facts.GetProperty("gaussians").GetInt32() == 0);
        Assert.InRange(Accepted("bücke"), 9, 10);
    }

    [Fact]
    public void Other_speech_is_rejected_from_then_on_and_the_words_stay_as_they_are()
    {
        Train("--master", _scratch["first"]).Succeeded();
        int before = Accepted(ToyCorpus.NearMiss);
        using var others = new Scratch();
        string other = ToyCorpus.Record(others, new Random(5), ToyCorpus.NearMiss, "rice rice");

        Train("--from", _scratch["first"], "--other", other, "--master", _scratch["second"]).Succeeded();

        Assert.InRange(Accepted(ToyCorpus.NearMiss), 0, before - 3);
        Assert.InRange(Accepted("fall"), 9, 10);
        Assert.Equal(Read("first").States.Weights, Read("second").States.Weights);
    }

    [Fact]
    public void Each_take_is_a_variant_of_its_word_unless_words_are_combined()
    {
        Train("--master", _scratch["alone"]).Succeeded();
        Train("--loop", "--master", _scratch["loop"]).Succeeded();
        Train("--from", _scratch["alone"], "--master", _scratch["kept"]).Succeeded();

        Assert.Equal([0, 0, 0, 1, 1, 1, 2, 2, 2], Read("alone").Topology.Variants.Select(own => own.Word).Order());
        Assert.Equal(Read("alone").Topology.Variants, Read("kept").Topology.Variants);
        Assert.Empty(Read("loop").Topology.Variants);
    }

    [Fact]
    public void A_word_takes_in_little_of_the_silence_beside_it()
    {
        foreach ((int i, string word) in Inputs.DriveWords.Index())
        {
            _scratch.Write($"drive/{word}/{i}.wav", Inputs.DriveWord(i));
        }

        Call.Tool("train", _scratch["drive"], "--out", _scratch["model"]).Succeeded();

        static double MeanSeconds(Model model) => Stages.Recognize(Inputs.Drive, new() { Threshold = 0 }, model)
            .Average(heard => (heard.End - heard.Start).TotalSeconds);

        // With no bias on the pause, the words are 0.45 s longer than the built-in model finds them.
        Assert.InRange(MeanSeconds(Model.Load(_scratch["model"])) - MeanSeconds(Model.BuiltIn), 0, 0.25);
    }

    [Fact]
    public void Its_master_is_checked_and_has_eight_bits_whatever_is_asked()
    {
        Train("--master", _scratch["master"]).Succeeded();

        Call call =
            Call.Tool("quantize", _scratch["master"], "--bits", "16", "--check", _takes, "--out", _scratch["again"]);

        Assert.Matches("warning: .*weights take 8 bits; .*--scorer gmm", call.Succeeded().Error);
        Assert.Matches(@"again, 8 bits[\s\S]*100.00% before, 100.00% after", call.Output);
        Assert.Equal(File.ReadAllBytes(_scratch["model"]), File.ReadAllBytes(_scratch["again"]));
    }

    [Fact]
    public void Another_network_may_hear_the_takes()
    {
        Assert.Matches(@"3 words, \d+ states, \d{5} bytes", Train("--acoustic", Stored.Network).Succeeded().Output);

        Train("--acoustic", Stored.Network, "--gaussians", "2").Refused(2, "a network has no Gaussians");
        Train("--acoustic", Stored.PathOf("trained.master")).Refused(1, "not an Earshot network master");
    }

    [Fact]
    public void A_take_with_fewer_steps_than_its_word_has_states_still_trains() =>
        Assert.Contains("481 states", Train("--scorer", "network", "--states", "40").Succeeded().Output);

    private Call Train(params string[] options) => Call.Tool(["train", _takes, "--out", _scratch["model"], .. options]);

    private PrototypeMaster Read(string name) => (PrototypeMaster)MasterFile.Read(_scratch[name]);

    /// <summary>Of ten new takes, those that give a command: the word itself, if it is one.</summary>
    private int Accepted(string word)
    {
        Model model = Model.Load(_scratch["model"]);
        return Enumerable.Range(100, 10).Count(seed =>
            ToyCorpus.Hear(word, new Random(seed), model).Any(
                heard => heard.Text == word || !model.Words.Contains(word)));
    }
}
