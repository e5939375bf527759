namespace Earshot.Tests.Unit.Grammars;

public sealed class SentenceYamlTests : IDisposable
{
    private const string Start = "language: en\nintents:\n  A:\n    data:\n      - sentences:\n";

    internal const string House = """
        language: "en"
        intents:
          TurnOn:
            data:
              - sentences:
                  - "<turn> on [the] {area} light[s]"
                  - "(lights on;in the {area})"
                slots:
                  domain: light
                  level: 100
              - sentences: ["open [the] {name}"]
                requires_context:
                  domain: cover
          Heat:
            data:
              - sentences:
                  - "heat to {temperature:degrees} [degrees]"
                  - "volume {change} by {1..5:steps}"
        lists:
          area:
            values: [Kitchen, {in: "(lounge|living room)", out: living_room}]
          name:
            values:
              - {in: garage, out: cover.garage, context: {domain: cover}}
              - {in: kettle, out: switch.kettle, context: {domain: switch}}
          temperature:
            range: {from: 16, to: 30, fractions: halves}
          change:
            values: [{in: up, out: 1}, {in: down, out: -1}]
        expansion_rules:
          turn: "(turn|switch)"
        skip_words: [please, could you]
        """;

    private static readonly Grammar Compiled = Grammar.Parse(House);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("turn on the kitchen light", "TurnOn area=\"Kitchen\" domain=\"light\" level=100")]
    [InlineData("switch on living room lights", "TurnOn area=\"living_room\" domain=\"light\" level=100")]
    [InlineData("in the lounge lights on", "TurnOn area=\"living_room\" domain=\"light\" level=100")]
    [InlineData("could you open please the garage please", "TurnOn name=\"cover.garage\"")]
    [InlineData("open the kettle", null)]
    [InlineData("heat to twenty one and a half degrees", "Heat degrees=21.5")]
    [InlineData("volume down by three", "Heat change=-1 steps=3")]
    [InlineData("please", null)]
    public void Lists_ranges_rules_skip_words_and_fixed_slots_are_read(string phrase, string? meaning) =>
        Assert.Equal(meaning, Compiled.Understand(phrase));

    [Fact]
    public void A_wildcard_is_named_and_skipped_until_a_list_fills_it()
    {
        Grammar grammar = Grammar.Parse(
            Start + "        - play {album}\n        - stop the music\nlists:\n  album:\n    wildcard: true\n");

        Assert.Equal("A", grammar.Understand("stop the music"));
        Assert.StartsWith("grammar:6: {album} is a wildcard", Assert.Single(grammar.ReadingWarnings()));
        Assert.Equal("A album=\"blue\"", grammar.WithList("album", [new("Blue")]).Understand("play blue"));
    }

    [Fact]
    public void A_file_takes_the_common_file_beside_it_and_a_folder_takes_all()
    {
        _scratch.Write("_common.yaml", "language: en\nexpansion_rules:\n  boil: (boil|start)\n");
        _scratch.Write("a.yaml", Start + "        - <boil> the kettle\n");
        _scratch.Write("b.yaml", Start + "        - <boil> an egg\n");

        (Grammar file, Grammar folder) = (Grammar.Load(_scratch["a.yaml"]), Grammar.Load(_scratch.Folder));

        Assert.Equal(("A", null), (file.Understand("start the kettle"), file.Understand("boil an egg")));
        Assert.Equal(("A", "A"), (folder.Understand("start the kettle"), folder.Understand("boil an egg")));
    }

    [Fact]
    public void The_short_form_of_a_configuration_is_read() => Assert.Equal(
        "Tea",
        Grammar.Parse("conversation:\n  intents:\n    Tea:\n      - \"make [some] tea\"\n")
            .Understand("make some tea"));

    [Theory]
    [InlineData("        - \"go (left\"\n", "grammar:6: \"(\" is not closed")]
    [InlineData("        - [the] lamp\n", "grammar:6: this is not valid YAML")]
    [InlineData("        - *gone\n", "grammar:6: *gone has no anchor")]
    [InlineData("        - <a>\nexpansion_rules:\n  a: go <a>\n", "grammar:8: this rule leads back to itself")]
    [InlineData("        - \"{n}\"\nlists:\n  n:\n    range: {from: one, to: 3}\n", "grammar:9: bad range")]
    public void A_fault_is_one_line_with_its_place(string rest, string fault) => Assert.StartsWith(
        fault, Assert.Single(Meanings.Refusal(() => Grammar.Parse(Start + rest))), StringComparison.Ordinal);

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        string laughs = string.Concat(Enumerable.Range(1, 30).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));

        Assert.Contains(
            "passes the limit", Assert.Single(Meanings.Refusal(() => Grammar.Parse($"a0: &a0 x\n{laughs}{Start}"))));
    }
}
