namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>What a state or a Gaussian has to do with a frame.</summary>
/// <param name="Index">Its number.</param>
/// <param name="Chance">The chance that the frame is its own, given the words that were said.</param>
/// <param name="Pull">The criterion's slope by its log likelihood: negative for a rival.</param>
internal readonly record struct Claim(int Index, float Chance, float Pull)
{
    /// <summary>A Gaussian with less of its state's likelihood is passed over.</summary>
    public const float NegligibleShare = 0.01f;
}
