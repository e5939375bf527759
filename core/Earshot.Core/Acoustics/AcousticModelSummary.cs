namespace Earshot.Acoustics;

/// <summary>An acoustic model's description of itself, for <c>inspect</c>.</summary>
/// <param name="Text">Its kind and size, in one line.</param>
/// <param name="Bits">The size of one parameter in the file.</param>
/// <param name="Features">The dimensions that it models.</param>
/// <param name="ContextFrames">The frames that those are made from.</param>
/// <param name="Gaussians">Zero if it has none.</param>
/// <param name="Codebooks">Zero unless its states share Gaussians.</param>
internal sealed record AcousticModelSummary(
    string Text, int Bits, int Features, int ContextFrames, int Gaussians = 0, int Codebooks = 0)
{
    /// <summary>Zero unless a network gives its scores.</summary>
    public int Weights { get; init; }

    /// <summary>The most frames after one that its score depends on; null if it needs a whole utterance.</summary>
    public int? LookAheadFrames { get; init; }
}
