using Earshot.Tools.Compiling;

namespace Earshot.Tests.Unit.Tools.Commands;

public sealed class BridgeCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public BridgeCommandTests()
    {
        var random = new Random(1);
        foreach ((string word, string sound) in new[] { ("bak", "rise"), ("ka", "fall"), ("unknown", "rice") })
        {
            for (int take = 0; take < 2; take++)
            {
                _scratch.Write($"clips/{word}/{take}.wav", ToyCorpus.Say(sound, random));
            }
        }

        _scratch.Write("noise/hiss.wav", Signals.Noise(3 * Signals.Rate, 1000, seed: 1));
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_same_seed_gives_the_same_bridge_and_compile_takes_it()
    {
        string toy = new ToySphinx().Write(_scratch);
        Assert.Contains("2 of 6 recordings are left out", Learn(toy, "first").Succeeded().Error);
        Learn(toy, "second").Succeeded();

        Assert.Equal(File.ReadAllBytes(_scratch["first"]), File.ReadAllBytes(_scratch["second"]));
        Assert.Contains(Bridge.Load(_scratch["first"]).Features.Network[^1].Weights, weight => weight != 0);
        string list = _scratch.Write("list.txt", "bak\nka");
        Assert.Empty(
            Call.Tool("compile", list, "--acoustic", toy, "--bridge", _scratch["first"], "--out", _scratch["model"])
                .Succeeded().Error);
    }

    [Fact]
    public void A_model_that_is_not_phonetically_tied_is_refused() =>
        Learn(new ToySphinx { CodebookCount = 1 }.Write(_scratch), "out").Refused(1, "phonetically tied");

    [Fact]
    public void Recordings_of_unknown_words_alone_are_refused()
    {
        Directory.Delete(_scratch["clips/bak"], recursive: true);
        Directory.Delete(_scratch["clips/ka"], recursive: true);
        Learn(new ToySphinx().Write(_scratch), "out").Refused(1, "no recording fits its transcript");
    }

    private Call Learn(string acoustic, string name) => Call.Tool(
        "bridge", _scratch["clips"], "--acoustic", acoustic, "--noise", _scratch["noise"], "--out", _scratch[name]);
}
