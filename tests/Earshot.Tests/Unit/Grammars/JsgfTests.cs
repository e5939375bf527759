using System.Text;
using Earshot.Automata;
using Earshot.Semantics;

namespace Earshot.Tests.Unit.Grammars;

public sealed class JsgfTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("go left | stop", "go left | stop")]
    [InlineData("go (left | right) [now]", "go left | go left now | go right | go right now")]
    [InlineData("no way+", "no way | no way way")]
    [InlineData("(no way)* out", "no way out | out")]
    [InlineData("[please] [go]", "go | please | please go")]
    [InlineData("go <NULL> on | stop <VOID> | /0/ wait", "go on")]
    [InlineData("Go \"New  York\" | “The Hague”", "go new york | the hague")]
    [InlineData("""  "say \"c++\"" | "a\\b"  """, @"a\b | say c++")]
    [InlineData("public grammar import", "public grammar import")]
    [InlineData("go /* <a> ; */ on // | stop\n# | wait\n", "go on")]
    [InlineData("21 | 50%", "fifty percent | twenty one")]
    [InlineData("налево | 左 | बाएँ", "налево | बाएँ | 左")]
    [InlineData("go | go and <a>", "go | go and go")]
    [InlineData("go [<b>]; <b> = and <a> <NULL>", "go | go and go")]
    public void A_rule_allows_these_phrases_of_up_to_three_words(string rule, string phrases)
    {
        Assert.Equal(phrases, _bench.Read($"public <a> = {rule};").Phrases(maxWords: 3));
        Assert.Empty(_bench.Warnings);
    }

    [Theory]
    [InlineData("")]
    [InlineData("#JSGF V1.0;\ngrammar a;\n")]
    [InlineData("#JSGF v1.0; grammar com.acme.a; ")]
    [InlineData("\uFEFF#JSGF V1.0 UTF-8 en-US;\r\n/** A grammar.\r\n * @author me */\r\n")]
    [InlineData("// Mine.\n#jsgf V1.0\ngrammar grammar;;\n")]
    [InlineData("/* Mine. */ ")]
    public void Header_and_name_may_take_any_form_or_be_missing(string head) =>
        Assert.Equal("a", _bench.Read($"{head}public<a>=go;").Meaning("go"));

    [Theory]
    [InlineData("ISO8859-1", "iso-8859-1", "déjà")]
    [InlineData("ISO8859_5", "iso-8859-5", "налево")]
    [InlineData("Cp1251", "windows-1251", "налево")]
    [InlineData("KOI8-R", "koi8-r", "налево")]
    [InlineData("SJIS", "shift_jis", "左へ")]
    [InlineData("EUC_JP", "euc-jp", "左へ")]
    [InlineData("JIS", "iso-2022-jp", "左へ")]
    [InlineData("ISO8859-5", "utf-8", "налево")]
    [InlineData("UTF-8", "utf-16", "налево")]
    [InlineData("UTF-8", "windows-1252", "déjà")]
    public void The_encoding_of_the_header_counts_unless_the_bytes_belie_it(string named, string actual, string word)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(actual) ?? Encoding.GetEncoding(actual);
        Assert.Equal([word], _bench.Read(encoding.GetBytes($"#JSGF V1.0 {named} xx;\npublic <a> = {word};")).Words);
    }

    [Fact]
    public void Words_are_those_that_can_be_said_each_with_its_first_such_use()
    {
        FiniteStateGrammar grammar = _bench.Read("""
            <unused> = never left;
            <side> = LEFT | right | up <VOID>;
            public <turn> = Turn <side> | left;
            """);

        Assert.Equal(["left", "right", "turn"], grammar.Words);
        Assert.Equal(["g:2", "g:2", "g:3"], _bench.Origins(grammar));
    }

    [Theory]
    [InlineData("/8/ go | /2/ stop", 4)]
    [InlineData("/ .5 / go | /0.05f/ stop", 10)]
    [InlineData("/1e2/ go | stop", 100)]
    [InlineData("go | wait | stop", 1)]
    public void Weights_become_costs_beside_the_likeliest_alternative(string rule, double odds)
    {
        FiniteStateGrammar grammar = _bench.Read($"public <a> = {rule};");
        Assert.Equal(0, grammar.Cost("go"));
        Assert.Equal(Math.Log(odds), grammar.Cost("stop"), 1e-4);
    }

    [Fact]
    public void States_whose_costs_differ_by_a_constant_are_merged() => Assert.Equal(
        3, _bench.Read("public <a> = a (x | y) | b (/1/ x | /1/ y | /9/ <VOID>);").Acceptor.StateCount);

    [Theory]
    [InlineData("go far left {side}", "go far left", "a, side=left")]
    [InlineData("go (far left) {side}", "go far left", "a, side=far left")]
    [InlineData("go \"far left\" {side}", "go far left", "a, side=far left")]
    [InlineData("fan 21 {level}", "fan twenty one", "a, level=twenty one")]
    [InlineData("go [left] {side} {}", "go", "a")]
    [InlineData("left {side} { Which  Way }", "left", "a, Which Way=left, side=left")]
    [InlineData(@"left {a\}b\\}", "left", @"a, a}b\=left")]
    [InlineData("((far {how}) left) {side}", "far left", "a, how=far, side=far left")]
    [InlineData("(far left {side}) {side}", "far left", "a, side=far left")]
    [InlineData("((one | two) {n} [and])+", "one and two", "a, n=one two")]
    [InlineData("one+ {n} one* {m}", "one one", "a, n=one one")]
    [InlineData("one {n} [<a>]", "one one", "a, n=one one")]
    [InlineData("go {first} | go {second}", "go", "a, first=go")]
    public void A_tag_makes_a_slot_of_the_words_that_it_follows(string rule, string phrase, string meaning) =>
        Assert.Equal(meaning, _bench.Read($"public <a> = {rule};").Meaning(phrase));

    [Fact]
    public void Each_public_rule_is_an_intent_and_the_first_that_fits_wins()
    {
        FiniteStateGrammar grammar = _bench.Read("""
            public <Stop-All> = stop | halt <setFan>;
            public <setFan> = fan {what} | stop;
            <unused> = a {b};
            """);

        Assert.Equal(["Stop-All", "setFan"], grammar.Semantics!.Intents);
        Assert.Equal(["what"], grammar.Semantics.Slots);
        Assert.Equal("Stop-All", grammar.Meaning("stop"));
        Assert.Equal("Stop-All, what=fan", grammar.Meaning("halt fan"));
        Assert.Equal("setFan, what=fan", grammar.Meaning("fan"));
    }

    [Fact]
    public void Meanings_share_starts_and_ends_and_have_no_needless_steps()
    {
        SemanticArc[] steps = _bench.Read("""
            public <a> = turn <b> on now | (go now) | turn <b> on again now;
            <b> = <c>;
            <c> = it;
            """).Semantics!.Arcs;

        Assert.Equal(1 + "turn it on go again now now".Split(' ').Length, steps.Length);
    }

    [Theory]
    [InlineData("public <a> = go;\npublic <b> = <VOID>;", "g:2: <b> allows no phrase; ")]
    [InlineData("public <a> = go;\npublic <b> = <NULL>;", "g:2: <b> allows only the empty phrase; ")]
    [InlineData("public <a> = go [<a> {rest}];", "g:1: {rest} encloses a recursion and makes no slot; ")]
    [InlineData("public <a> = go /2/ [on];", "g:1: the weight /2/ is ignored; ")]
    [InlineData("public <a> = go \"?\";", "g:1: \"?\" has nothing to say and is ignored; ")]
    [InlineData("public <a> = [go {x on {y}] | go;", "g:1: the tag {x on {y} has a { in it; ")]
    public void What_is_probably_not_meant_gets_a_warning(string text, string warning)
    {
        Assert.True(_bench.Read(text).Allows("go"));
        Assert.StartsWith(warning, Assert.Single(_bench.Warnings));
    }
}
