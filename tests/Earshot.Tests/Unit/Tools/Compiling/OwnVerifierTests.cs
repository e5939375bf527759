namespace Earshot.Tests.Unit.Tools.Compiling;

/// <summary>A master whose verifier was trained for one grammar.</summary>
public sealed class OwnVerifierTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_built_in_network_is_its_master_compiled_with_its_grammar()
    {
        Assert.Empty(Compile(Repository.PathOf("models/commands.txt")).Error);
        Assert.Equal(File.ReadAllBytes(Inputs.StreamingModelPath), File.ReadAllBytes(_scratch["model"]));
    }

    [Fact]
    public void Another_word_gets_a_warning() => Assert.Contains(
        "words.txt:2: this network's verifier was trained for a grammar without \"window\"",
        Assert.Single(Compile(_scratch.Write("words.txt", "stop\nwindow down")).ErrorLines),
        StringComparison.Ordinal);

    private Call Compile(string grammar)
    {
        string master = Repository.PathOf("models/commands-streaming.master");
        return Call.Tool(["compile", grammar, "--acoustic", master, "--out", _scratch["model"]]).Succeeded();
    }
}
