using Earshot.Semantics;
using Earshot.Tests.Unit.Grammars;
using static Earshot.Semantics.ArcKind;

namespace Earshot.Tests.Unit.Core.Semantics;

public sealed class SemanticGraphTests
{
    private const int Go = 0, Left = 1;
    private const int Steer = 0, Side = 1, Other = 2;

    private static readonly string[] Vocabulary = ["go", "left"];
    private static readonly string[] Names = ["steer", "side", "other"];

    /// <summary>go left* {side}</summary>
    private static readonly SemanticGraph Steering = Graph(
        new(0, 1, Intent, Steer),
        new(1, 2, Word, Go),
        new(2, 3, Open),
        new(3, 3, Word, Left),
        new(3, 4, CloseSlot, Side));

    [Theory]
    [InlineData("steer, side=left left", Go, Left, Left)]
    [InlineData("steer", Go)]
    [InlineData(null, Go, Left, Go)]
    [InlineData(null, Left)]
    [InlineData(null)]
    public void Only_a_whole_path_has_a_meaning(string? meaning, params int[] words) =>
        Assert.Equal(meaning, Interpret(Steering, words));

    [Fact]
    public void Intents_and_slots_are_the_names_that_steps_give()
    {
        Assert.Equal(["steer"], Steering.Intents);
        Assert.Equal(["side"], Steering.Slots);
    }

    [Fact]
    public void Without_an_intent_the_phrase_is_its_own() =>
        Assert.Equal("go left", Interpret(Graph(new(0, 1, Word, Go), new(1, 2, Word, Left)), Go, Left));

    [Fact]
    public void The_earlier_step_wins_unless_it_leads_nowhere()
    {
        SemanticGraph graph = Graph(
            new(0, 1, Intent, Steer),
            new(0, 2, Intent, Other),
            new(1, 3, Word, Go),
            new(2, 2, Word, Go),
            new(2, 3, Empty));

        Assert.Equal("steer", Interpret(graph, Go));
        Assert.Equal("other", Interpret(graph, Go, Go));
    }

    [Fact]
    public void Loops_without_words_and_countless_readings_do_not_hold_it_up()
    {
        SemanticGraph graph = Graph(
            new(0, 0, Word, Go), new(0, 1, Empty), new(1, 0, Empty), new(1, 1, Word, Go), new(1, 2, Word, Left));
        Assert.Null(Interpret(graph, new int[10_000]));
    }

    [Fact]
    public void Slots_that_do_not_pair_up_do_no_harm() => Assert.Equal(
        "go", Interpret(Graph(new(0, 1, CloseSlot, Side), new(1, 2, Open), new(2, 3, Word, Go)), Go));

    [Theory]
    [InlineData(0, 1, (int)Empty, 0)]
    [InlineData(3, 1, (int)Empty, 0)]
    [InlineData(1, 3, (int)Empty, 0)]
    [InlineData(1, 2, (int)CloseSlot + 1, 0)]
    [InlineData(1, 2, (int)Word, -1)]
    [InlineData(1, 2, (int)Intent, 3)]
    public void A_step_out_of_order_or_of_range_is_refused(int from, int to, int kind, int label) =>
        Assert.Throws<InvalidDataException>(
            () => new SemanticGraph(3, [new(1, 2, Empty), new(from, to, (ArcKind)kind, label)], Names));

    private static SemanticGraph Graph(params SemanticArc[] steps) => new(steps.Max(step => step.To) + 1, steps, Names);

    private static string? Interpret(SemanticGraph graph, params int[] words) =>
        graph.Interpret(words, Vocabulary)?.Describe();
}
