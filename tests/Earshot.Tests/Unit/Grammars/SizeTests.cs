using Earshot.Automata;

namespace Earshot.Tests.Unit.Grammars;

public sealed class SizeTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Optional_words_in_a_row_take_a_state_each()
    {
        FiniteStateGrammar grammar = _bench.Read($"public <a> = {Repeat(40, i => $"[w{i}] ")};");
        Assert.Equal(41, grammar.Acceptor.StateCount);
        Assert.Equal(81, grammar.Semantics!.Arcs.Length);
    }

    [Fact]
    public void A_loop_that_would_double_the_states_with_each_word_stays_non_deterministic()
    {
        FiniteStateGrammar grammar = _bench.Read($"public <a> = (a | b)* a {Repeat(40, _ => "(a | b) ")};");
        Assert.Equal(43, grammar.Acceptor.StateCount);
        Assert.True(grammar.Allows($"b a a{Repeat(40, _ => " b")}"));
        Assert.False(grammar.Allows($"a a b{Repeat(40, _ => " a")}"));
    }

    [Fact]
    public void Loops_whose_costs_drift_apart_stay_non_deterministic()
    {
        FiniteStateGrammar grammar = _bench.Read("public <a> = (/1/ a | /2/ b)* c | (/2/ a | /1/ b)* d;");
        Assert.False(grammar.IsDeterministic());
        Assert.Equal(3 * Math.Log(2), grammar.Cost("a a b a c"), 1e-4);
        Assert.Equal(Math.Log(2), grammar.Cost("a a b a d"), 1e-4);
    }

    [Fact]
    public void A_chain_of_rules_may_be_of_any_length() => Assert.Equal(
        "go | go go",
        _bench.Read($"public <a> = <r0>; {Repeat(30_000, i => $"<r{i}> = <r{i + 1}>;")} <r30000> = go [<a>];")
            .Phrases(maxWords: 2));

    [Fact]
    public void Rules_that_double_only_the_ways_to_one_end_are_written_once() => Assert.Equal(
        41,
        _bench.Read($"public <a> = <r0>; {Repeat(40, i => $"<r{i}> = a <r{i + 1}> | b <r{i + 1}>;")} <r40> = <NULL>;")
            .Acceptor.StateCount);

    [Fact]
    public void Ten_thousand_phrases_share_their_starts_and_ends()
    {
        FiniteStateGrammar grammar = _bench.Read(Repeat(10_000, i => $"call w{i / 100} w{i % 100} now\n"));
        Assert.Equal((5, 202), (grammar.Acceptor.StateCount, grammar.Acceptor.Arcs.Length));
    }

    [Fact]
    public void The_deepest_nesting_that_is_allowed_is_read() => Assert.Equal(
        "a, t=go",
        _bench.Read($"public <a> = {Repeat(100, _ => "[")}go{Repeat(100, _ => "]*{t}*{t}*{t}*{t}*{t}")};")
            .Meaning("go"));

    [Theory]
    [InlineData("go")]
    [InlineData("<NULL>")]
    public void Rules_that_double_in_length_are_refused(string seed) => AssertRefused(
        $"public <a> = <r0>; {Repeat(40, i => $"<r{i}> = <r{i + 1}> <r{i + 1}>;")} <r40> = {seed};", "500,000 steps");

    [Fact]
    public void An_acceptor_of_too_many_arcs_is_refused() =>
        AssertRefused($"public <a> = {Repeat(2000, i => $"[w{i}] ")};", "500,000 steps");

    [Theory]
    [InlineData("(", "brackets nest beyond the limit of 100")]
    [InlineData("+", "in a row pass the limit of 10")]
    [InlineData("o", "limit of 200 letters")]
    public void Endless_runs_are_refused(string sign, string limit) =>
        AssertRefused($"public <a> = go{Repeat(100_000, _ => sign)};", limit);

    [Fact]
    public void A_huge_file_is_refused() => AssertRefused(new string(' ', 5 << 20), "limit of 4 MiB");

    private static string Repeat(int count, Func<int, string> text) =>
        string.Concat(Enumerable.Range(0, count).Select(text));

    private void AssertRefused(string text, string limit) => Assert.Contains(limit, Assert.Single(_bench.Faults(text)));
}
