using System.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class JsgfFaultTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("public <a> = go", "2: \";\" is missing after \"go\"")]
    [InlineData("public <a> = <b>\n\npublic <b> = go;", "2: \";\" is missing after <b>")]
    [InlineData("grammar g\npublic <a> = go;", "2: \";\" is missing after \"g\"")]
    [InlineData("public <a> = go |\n<b> = on;", "2: the rule breaks off after \"|\"")]
    [InlineData("public <a> = go | | on;", "2: found \"|\" in place of a word")]
    [InlineData("public <a> = ();", "2: found \")\" in place of a word")]
    [InlineData("public <a> = {x} go;", "2: found {x} in place of a word; put it after")]
    [InlineData("public <a> = (go\n| on];", "2: \"(\" is not closed; add \")\" before \"]\"")]
    [InlineData("public <a> = go);", "2: found \")\" in place of \";\"")]
    [InlineData("public <a> go;", "2: found \"go\" in place of \"=\"")]
    [InlineData("public a = go;", "2: found \"a\" in place of a rule's name")]
    [InlineData("public <a> = <b;", "2: a rule's name is not closed")]
    [InlineData("public <a> = go {x;", "2: a tag is not closed")]
    [InlineData("public <a> = \"go;", "2: a quoted word is not closed")]
    [InlineData("public <a> = go};", "2: this } closes nothing")]
    [InlineData("public <a> = go;\n/* on", "3: this comment is never closed")]
    [InlineData("public <a> = on/off;", "2: a / starts a weight here")]
    [InlineData("public <a> = /-1/ go | /NaN/ on;", "2: /-1/ is no weight")]
    [InlineData("public <a> = <colour>; <color> = red;", "2: <colour> is not defined; did you mean <color>?")]
    [InlineData("public <a> = go <null>;", "2: <null> is not defined; did you mean <NULL>?")]
    [InlineData("public <a> = <city>\n<city>;", "2: <city> is not defined; add <city> =")]
    [InlineData("public <a> = go;\n<a> = on;", "3: <a> is already defined on line 2")]
    [InlineData("public <NULL> = go;", "2: a rule cannot be called <NULL>")]
    [InlineData("<a> = go;", "2: no rule is public")]
    [InlineData("", "1: no rule is public")]
    [InlineData("public <a> = go <VOID>;", "2: <a> allows no phrase")]
    [InlineData("public <a> = go <a>;", "2: <a> allows no phrase")]
    [InlineData("public <a> = [<VOID>] <NULL>*;", "2: <a> allows only the empty phrase")]
    [InlineData("public <a> = go | <a> on;", "2: left recursion: <a> starts with itself")]
    [InlineData("public <a> = go | <b>;\n<b> = <a> on;", "3: left recursion: <b> starts with <a>, which leads back")]
    [InlineData("public <a> = go [<a>] on;", "2: embedded recursion: more can follow where <a> uses itself")]
    [InlineData("public <a> = (go <a>)*;", "2: embedded recursion")]
    [InlineData("public <a> = go\0;", "2: a zero byte")]
    public void A_fault_is_one_line_with_its_place_cause_and_cure(string rules, string start)
    {
        string fault = Assert.Single(_bench.Faults($"#JSGF V1.0;\n{rules}"));
        Assert.StartsWith($"g:{start}", fault);
        Assert.Contains("; ", fault);
    }

    [Fact]
    public void Faults_are_listed_together_in_the_order_of_the_file() => Assert.Equal(
        ["g:1", "g:2", "g:3", "g:4"],
        _bench.Faults("""
            public <a> = <b> <c> <missing>;
            <b> = (go;
            <c> = stop
            <b> = on;
            """).Select(fault => fault[..3]));

    [Fact]
    public void The_list_of_faults_has_an_end()
    {
        string[] faults = _bench.Faults(string.Concat(Enumerable.Range(0, 100).Select(i => $"<r{i}> = |;\n")));
        Assert.Equal(21, faults.Length);
        Assert.Equal("g: there are more faults; mend these first", faults[^1]);
    }

    [Fact]
    public void An_unknown_encoding_is_named() => Assert.Equal(
        ["g:1: the encoding Runic is unknown; save the file as UTF-8"],
        _bench.Faults(() => _bench.Read(Encoding.Latin1.GetBytes("#JSGF V1.0 Runic;\npublic <a> = déjà;"))));
}
