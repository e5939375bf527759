namespace Earshot.Tests.Corpus;

/// <summary>Files of kinds that users of other recognizers have reported trouble with.</summary>
public sealed class FieldTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("range-and-value.gram", "set the fan to ten", "setFan level=10")]
    [InlineData("range-and-value.gram", "set the fan to one ten", null)]
    [InlineData("range-and-value.gram", "lamp on", "lamp state=\"ON\"")]
    [InlineData("sentences.ini", "heat the oven for twelve minutes", "Oven minutes=12")]
    [InlineData("sentences.ini", "lift the east blind", "Blinds side=\"east\"")]
    [InlineData("plain-sentences.yaml", "start the kettle", "Kettle")]
    [InlineData("plain-sentences.yaml", "intents", null)]
    [InlineData("hash-divider.gram", "bring the towel", "bring")]
    public void A_file_means_what_its_author_meant(string name, string phrase, string? meaning)
    {
        Compile(name).Succeeded();

        Assert.Equal(meaning, Model.Load(_scratch["m"]).Understand(phrase));
    }

    [Theory]
    [InlineData("missing-words.txt", "\nhdmi EY CH D IY EH M AY ")]
    [InlineData("german.txt", "does not look like English")]
    [InlineData("radio.gram", "unused-bad-phone.dic:4: ", "unused-bad-phone.dic")]
    public void A_doubtful_file_compiles_with_a_warning(string name, string warning, string? dictionary = null) =>
        Assert.Contains(warning, Compile(name, dictionary).Succeeded().Error, StringComparison.Ordinal);

    [Fact]
    public void A_comment_that_starts_with_a_space_is_refused_with_the_space_shown() =>
        Compile("spaced-comment.gram").Refused(1, "\"/ *\" has a space in it");

    [Fact]
    public void Keywords_are_spotted()
    {
        Compile("keywords.list").Succeeded();
        string talk = _scratch.Write("t.wav", Speech.Stream(Speech.Of("could we have the lights off for a while now")));

        Call call = Call.Device(["recognize", "--json", "--model", _scratch["m"], talk]);

        Assert.Equal("lights off", Assert.Single(call.Json).GetProperty("text").GetString());
    }

    private Call Compile(string name, string? dictionary = null) => Call.Tool(
    [
        "compile", Inputs.Field(name), "--out", _scratch["m"],
        .. dictionary is null ? [] : (string[])["--dictionary", Inputs.Field(dictionary)],
    ]);
}
