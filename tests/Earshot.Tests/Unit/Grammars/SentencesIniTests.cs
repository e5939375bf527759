namespace Earshot.Tests.Unit.Grammars;

public sealed class SentencesIniTests : IDisposable
{
    internal const string House = """
        # Lights
        [SetLight]
        state = (on:ON | off:OFF) {state}  # as the broker wants it
        rooms = kitchen | hall
          | garden
        \[please] (turn | switch) <state> [the] (<rooms>) {room} light

        [Dim]
        dim [the] (<SetLight.rooms>) {room} to (0..100,10) {percent} percent
        dim everything (:){all:yes}

        ; Converted values
        [Pick]
        pick (one:1 | a pair:2) {count!int}
        set alarm (on:true | off:false) {armed!bool}
        shout (hello) {word!upper}
        wait until $rhasspy/days{day}
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("please turn on the kitchen light", "SetLight room=\"kitchen\" state=\"ON\"")]
    [InlineData("switch off garden light", "SetLight room=\"garden\" state=\"OFF\"")]
    [InlineData("dim hall to forty percent", "Dim percent=40 room=\"hall\"")]
    [InlineData("dim hall to forty one percent", null)]
    [InlineData("dim everything", "Dim all=\"yes\"")]
    [InlineData("pick one", "Pick count=1")]
    [InlineData("set alarm off", "Pick armed=false")]
    [InlineData("shout hello", "Pick word=\"HELLO\"")]
    [InlineData("wait until friday", "Pick day=\"Friday\"")]
    public void Sections_are_intents_with_rules_tags_substitutions_and_converters(string phrase, string? meaning) =>
        Assert.Equal(meaning, Grammar.Parse(House).Understand(phrase));

    [Fact]
    public void A_profile_brings_its_slot_files_and_further_intents()
    {
        _scratch.Write("sentences.ini", "[Play]\nplay ($movies){movie}\n");
        _scratch.Write("slots/movies", "Primer\n(the moon | moon landing):moon\n");
        _scratch.Write("intents/more.ini", "[Halt]\nstop the movie\n");

        Assert.All([_scratch.Folder, _scratch["sentences.ini"]], path =>
        {
            Grammar grammar = Grammar.Load(path);
            Assert.Equal("Play movie=\"Primer\"", grammar.Understand("play primer"));
            Assert.Equal("Play movie=\"moon\"", grammar.Understand("play moon landing"));
            Assert.Equal("Halt", grammar.Understand("stop the movie"));
        });
    }

    [Fact]
    public void A_slot_program_and_a_custom_converter_are_named_and_skipped()
    {
        Grammar grammar = Grammar.Parse("[Play]\nplay ($songs){song}\nplay louder{how!mine}\n");

        Assert.Equal("Play how=\"louder\"", grammar.Understand("play louder"));
        Assert.Contains(grammar.Warnings, line => line.Contains("$songs is empty") && line.Contains("--list songs="));
        Assert.Contains(grammar.Warnings, line => line.StartsWith("grammar:3: the converter !mine is skipped"));
        Assert.Equal("Play song=7", grammar.WithList("songs", [new("jazz", "7")]).Understand("play jazz"));
    }

    [Theory]
    [InlineData("[A]\ngo (left", "grammar:2: \"(\" is not closed")]
    [InlineData("[A]\ngo left]", "grammar:2: this ] closes nothing")]
    [InlineData("[A]\nside = left\ngo <sides>", "grammar:3: the rule <A.sides> is not defined; did you mean <A.side>?")]
    [InlineData("[A]\n{x} go", "grammar:2: a tag follows no words")]
    [InlineData("[A]\n[B]\n", "grammar:1: no section has a sentence")]
    public void A_fault_is_one_line_with_its_place(string text, string fault) =>
        Assert.StartsWith(fault, Assert.Single(Meanings.Refusal(() => Grammar.Parse(text))), StringComparison.Ordinal);
}
