using Earshot.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class FileFinderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("Clips/café 1.wav", @"clips\CAFÉ 1.WAV")]
    [InlineData("Clips/cafe\u0301.wav", "Clips/café.wav")]
    [InlineData("Clips/café.wav", "./Clips//cafe\u0301.wav")]
    [InlineData("it's.wav", "It’s.wav")]
    [InlineData(@"a\b.wav", @"a\b.wav")]
    public void A_file_is_found_as_Windows_or_macOS_would_find_it(string name, string written)
    {
        _scratch.Write(name, "the one");

        Assert.Equal("the one", File.ReadAllText(new FileFinder(_scratch["list.tsv"]).Locate(written)));
    }

    [Fact]
    public void Of_two_names_that_differ_in_case_neither_is_guessed()
    {
        Array.ForEach(["Go.wav", "GO.wav"], name => _scratch.Write(name, name));
        Assert.SkipWhen(File.Exists(_scratch["go.wav"]), "This file system ignores case.");
        var finder = new FileFinder(_scratch["list.tsv"]);

        Assert.Equal("GO.wav", File.ReadAllText(finder.Locate("GO.wav")));
        Assert.False(File.Exists(finder.Locate("go.wav")));
    }
}
