using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>The choice of noise estimator, and the two factors of the proximal ones.</summary>
internal sealed record TrackerSettings(TrackerKind Kind = TrackerKind.Gated)
{
    /// <summary>The usual ρ. At the thesis's 99.5%, an estimate takes two seconds to move.</summary>
    public const int ForgettingPercent = 86;

    /// <summary>ρ, from 0 to 1: what is left of the past after each frame. Lower follows faster, and jitters.</summary>
    public int ForgettingQ15 { get; init; } = Fixed.OneQ15 * ForgettingPercent / 100;

    /// <summary>β, above 0. With 1 the update is sequential EM; half of that about doubles each step.</summary>
    public int RelaxationQ8 { get; init; } = Fixed.OneQ8;
}
