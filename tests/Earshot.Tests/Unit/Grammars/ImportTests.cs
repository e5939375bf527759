using Earshot.Automata;
using Earshot.Readers;

namespace Earshot.Tests.Unit.Grammars;

public sealed class ImportTests : IDisposable
{
    private const string Polite = "grammar com.acme.polite;\npublic <start> = <word> {how};\n<word> = please;";

    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("polite.gram", "import <polite.start>;", "<start>")]
    [InlineData("polite.jsgf", "import <polite.*>;", "<polite.start>")]
    [InlineData("polite.gram", "import <com.acme.polite.*>; import <polite.start>;", "<start>")]
    [InlineData("com.acme.polite.gram", "import <com.acme.polite.start>;", "<polite.start>")]
    [InlineData("com/acme/polite.gram", "import <com.acme.polite.*>;", "<com.acme.polite.start>")]
    [InlineData("com/acme/polite.gram", "", "<com.acme.polite.start>")]
    public void An_imported_rule_brings_its_words_and_slots_but_no_intent(string file, string imports, string use)
    {
        _bench.Write(file, Polite);
        FiniteStateGrammar grammar = _bench.Read($"{imports} public <a> = {use} go; <word> = other;");

        Assert.Equal("a, how=please", grammar.Meaning("please go"));
        Assert.Equal(["a"], grammar.Semantics!.Intents);
        Assert.Equal(["g:1", $"{file}:3"], _bench.Origins(grammar));
    }

    [Fact]
    public void A_file_may_qualify_its_own_rules_and_they_hide_imported_ones()
    {
        _bench.Write("polite.gram", Polite);
        Assert.Equal("now now now please", _bench.Read("""
            grammar my.main;
            import <polite.*>;
            public <a> = <start> <main.start> <my.main.start> <polite.start>;
            <start> = now;
            """).Phrases());
    }

    [Fact]
    public void Files_may_import_each_other()
    {
        _bench.Write("b.gram", "import <a.*>; public <more> = and <list>;");
        string path = _bench.Write("a.gram", "import <b.*>; public <list> = go [<more>];");
        Assert.Equal("go | go and go", GrammarFile.Read(path, Assert.Fail).Phrases(maxWords: 3));
    }

    [Theory]
    [InlineData("import <rude.*>;", "<start>", "g:1: the grammar rude is not found; put it in rude.gram")]
    [InlineData("import <polite>;", "<start>", "g:1: an import names a grammar and a rule; write <polite.*>")]
    [InlineData("import <polite.strat>;", "go", "g:1: <strat> is not defined in polite.gram; did you mean <start>?")]
    [InlineData("import <polite.*>;", "<strat>", "g:2: <strat> is not defined; did you mean <start>?")]
    [InlineData("import <polite.word>;", "<word>", "g:1: <word> is private to its grammar; write public before it")]
    [InlineData("import <polite.*>;", "<word>", "g:2: <word> is private")]
    [InlineData("", "<polite.word>", "g:2: <word> is private")]
    [InlineData("import <polite.*>; import <kind.*>;", "<start>", "g:2: <start> is imported from several grammars; "
        + "write <polite.start> or <kind.start>")]
    [InlineData("import <broken.*>;", "<start>", "broken.gram:2: \"(\" is not closed")]
    public void A_bad_import_is_one_fault(string imports, string use, string start)
    {
        _bench.Write("polite.gram", Polite);
        _bench.Write("kind.gram", "public <start> = kindly;");
        _bench.Write("broken.gram", "\npublic <start> = (kindly;");
        Assert.StartsWith(start, Assert.Single(_bench.Faults($"{imports}\npublic <a> = {use};")));
    }
}
