namespace Earshot.Tests.Unit.Grammars;

public sealed class UnsafePhrasesTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("open the window\ngo\nup", ":2: too short to be safe in talk: \"go\", \"up\"; add a word")]
    [InlineData("public <wake> = hey bob; public <a> = open it;", ":1: too short to be safe in talk: \"hey bob\";")]
    [InlineData("dim the light\ndim the lights", ":2: \"dim the light\" is one weak sound from \"dim the lights\"")]
    [InlineData("public <a> = start my (fan | van) {x};", "\"start my fan\" is one weak sound from \"start my van\"")]
    public void A_phrase_that_is_too_short_or_too_like_another_gets_a_warning(string grammar, string warning) =>
        Assert.Contains(warning, Assert.Single(WarningsOf(grammar)), StringComparison.Ordinal);

    [Theory]
    [InlineData("public <wake> = hey computer; public <a> = stop;")]
    [InlineData("start the fan\nstart the van now")]
    [InlineData("find the cat\nfind the mat")]
    [InlineData("public <a> = turn (on | off) {state} the (light | lights);")]
    [InlineData("public <a> = set the volume to (0..100) {level};")]
    public void Phrases_that_are_told_apart_mean_the_same_or_cannot_be_reworded_get_none(string grammar) =>
        Assert.Empty(WarningsOf(grammar));

    private string[] WarningsOf(string grammar)
    {
        File.WriteAllText(_scratch["a.gram"], grammar);
        return Call.Tool("compile", _scratch["a.gram"], "--out", _scratch["a.earshot"]).Succeeded().ErrorLines;
    }
}
