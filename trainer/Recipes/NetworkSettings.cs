using Earshot.Automata;
using Earshot.Trainer.Learning;

namespace Earshot.Trainer.Recipes;

/// <summary>What a user may choose about the training of a network.</summary>
internal sealed record NetworkSettings
{
    public int Steps { get; init; } = 20_000;

    /// <summary>The slices in a step, each of 46 s. It is also the most cores that learn.</summary>
    public int Batch { get; init; } = 4;

    /// <summary>The most tied states.</summary>
    public int States { get; init; } = 600;

    public NetworkDesign Design { get; init; } = new();

    public bool Compensates { get; init; } = true;

    /// <summary>The only one that the verifier is for; null for any.</summary>
    public FiniteStateGrammar? Grammar { get; init; }

    public int Seed { get; init; } = 1;
}
