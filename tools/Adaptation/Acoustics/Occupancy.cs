namespace Earshot.Tools.Adaptation.Acoustics;

/// <summary>Posterior occupancy of a state or a Gaussian in one frame.</summary>
/// <param name="Posterior">Given the words that were said.</param>
/// <param name="GradientWeight">The criterion's gradient by its log likelihood: negative for a rival.</param>
internal readonly record struct Occupancy(int Index, float Posterior, float GradientWeight)
{
    /// <summary>A Gaussian with less of its state's likelihood is passed over.</summary>
    public const float NegligibleShare = 0.01f;

    public Occupancy ShareOf(int gaussian, float share) => new(gaussian, share * Posterior, share * GradientWeight);
}
