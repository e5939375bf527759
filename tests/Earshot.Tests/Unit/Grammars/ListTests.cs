using System.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class ListTests : IDisposable
{
    private const string Calls = "public <call> = call <contact>; public <stop> = stop the music;";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("say,value\nAnn Lee,id-1\n\"Bo, my dentist\",\n")]
    [InlineData("Value;Say\r\nid-1;Ann Lee\r\n;Bo, my dentist\r\n")]
    [InlineData("\uFEFF# Contacts\nsay\tnote\tvalue\nAnn Lee\twork\tid-1\n\nBo, my dentist\n")]
    public void A_table_gives_words_and_values(string text) => Assert.Equal(
        [("Ann Lee", "id-1"), ("Bo, my dentist", null)],
        ListItem.ReadFile(_scratch.Write("list", text)).Select(item => (item.Say, item.Value)));

    [Fact]
    public void A_plain_list_has_one_item_a_line_in_any_encoding() => Assert.All(
        [Encoding.UTF8, Encoding.Unicode, Encoding.Latin1],
        encoding => Assert.Equal(
            ["José", "say", "Lee, Ann"],
            ListItem.ReadFile(
                _scratch.Write("l", [.. encoding.Preamble, .. encoding.GetBytes("José\r\nsay\n\nLee, Ann")]))
                .Select(item => item.Say)));

    [Theory]
    [InlineData("say,phone\nAnn,555\n", "l:1: no column is headed value")]
    [InlineData("say,value\nLee, Ann,555\n", "l:2: more cells than the header has")]
    [InlineData("Ann\t555\nBo\t556\n", "l:1: this is a table of several columns")]
    public void A_table_that_would_be_misread_is_refused(string text, string fault) => Assert.StartsWith(
        fault,
        Assert.Single(Meanings.Refusal(() => ListItem.ReadFile(_scratch.Write("l", text)), _scratch)),
        StringComparison.Ordinal);

    [Fact]
    public void A_list_fills_a_rule_that_the_grammar_need_not_define()
    {
        Grammar grammar = WithContacts(new("Ann Lee", "id-1"), new("Bob ❤️"), new("Room 12", "12"));

        Assert.Equal("call contact=\"id-1\"", grammar.Understand("call ann lee"));
        Assert.Equal("call contact=\"bob\"", grammar.Understand("call bob"));
        Assert.Equal("call contact=12", grammar.Understand("call room twelve"));
    }

    [Fact]
    public void Another_list_makes_another_grammar_and_leaves_the_first_alone()
    {
        Grammar first = WithContacts(new ListItem("Ann Lee"));

        Grammar second = first.WithList("CONTACT", [new("Thandiwe")]);

        Assert.Equal((true, false), (Has(first, "call ann lee"), Has(first, "call thandiwe")));
        Assert.Equal((false, true), (Has(second, "call ann lee"), Has(second, "call thandiwe")));
        Assert.StartsWith("thandiwe ", second.Guesses[0], StringComparison.Ordinal);
        Assert.Empty(second.WithList("contact", [new("Thandiwe"), new("Ann")]).Guesses);
        Assert.Equal(
            ModelFiles.ModelFile.Write(WithContacts(new ListItem("Thandiwe")).Model),
            ModelFiles.ModelFile.Write(second.Model));
    }

    [Fact]
    public void An_empty_list_leaves_the_other_phrases_and_can_be_filled_later()
    {
        Grammar grammar = WithContacts();

        Assert.Equal((true, false), (Has(grammar, "stop the music"), Has(grammar, "call")));
        Assert.True(Has(grammar.WithList("contact", [new("Ann")]), "call ann"));
    }

    [Fact]
    public void An_item_that_cannot_be_said_or_comes_twice_is_named_and_the_rest_is_kept()
    {
        Grammar grammar = WithContacts(new("王伟"), new("Ann Lee", "1"), new("★"), new("ANN LEE", "2"));

        Assert.Equal("call contact=1", grammar.Understand("call ann lee"));
        Assert.Collection(
            grammar.ReadingWarnings(),
            line => Assert.StartsWith("list contact:1: \"王伟\" has no pron", line, StringComparison.Ordinal),
            line => Assert.StartsWith("list contact:3: the item \"★\" has no words", line, StringComparison.Ordinal),
            line => Assert.StartsWith("list contact:4: \"ann lee\" comes again", line, StringComparison.Ordinal));
    }

    [Fact]
    public void An_item_is_text_and_never_grammar()
    {
        Grammar grammar = WithContacts(new ListItem("ann | (bob) <stop>"));

        Assert.Equal((true, false), (Has(grammar, "call ann bob stop"), Has(grammar, "call ann")));
    }

    [Fact]
    public void A_list_of_no_rule_or_of_too_many_items_is_refused()
    {
        Grammar grammar = WithContacts();

        Assert.Contains("did you mean", Meanings.Refusal(() => grammar.WithList("contacts", []))[0]);
        Assert.Contains(
            "limit of 100,000 items",
            Meanings.Refusal(() => grammar.WithList("contact", Enumerable.Repeat(new ListItem("a"), 100_001)))[0]);
    }

    private static bool Has(Grammar grammar, string phrase) => grammar.Understand(phrase) is not null;

    private static Grammar WithContacts(params ListItem[] items) =>
        Grammar.Parse(Calls, new GrammarOptions { Lists = { ["contact"] = items } });
}
