namespace Earshot.Acoustics;

/// <summary>An acoustic model's description of itself, for <c>inspect</c>.</summary>
/// <param name="Text">Its kind and size, in one line.</param>
/// <param name="Bits">The size of one parameter in the file.</param>
/// <param name="Features">The dimensions that it models.</param>
/// <param name="ContextFrames">The frames that those are made from.</param>
/// <param name="Gaussians">Zero if it has none.</param>
/// <param name="Codebooks">Zero unless its states share Gaussians.</param>
internal sealed record AcousticModelSummary(
    string Text, int Bits, int Features, int ContextFrames, int Gaussians = 0, int Codebooks = 0);
