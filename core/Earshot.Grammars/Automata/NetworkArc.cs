using Earshot.Semantics;

namespace Earshot.Automata;

/// <summary>A <see cref="SemanticArc"/> with a cost, as the state that it leaves sees it.</summary>
/// <param name="Kind">What taking it does.</param>
/// <param name="Label">The word or name that it does that with.</param>
/// <param name="Cost">In nats and not negative. It is a multiple of 2⁻¹⁶, so that sums are exact.</param>
internal readonly record struct NetworkArc(int To, ArcKind Kind = ArcKind.Empty, int Label = 0, double Cost = 0)
{
    /// <summary>The cost of choosing an alternative of this weight, beside the likeliest one.</summary>
    public static double CostOf(double weight, double greatest) =>
        Math.ScaleB(Math.Round(Math.ScaleB(Math.Log(greatest) - Math.Log(weight), 16)), -16);
}
