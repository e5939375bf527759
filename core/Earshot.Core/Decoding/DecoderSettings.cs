namespace Earshot.Decoding;

/// <summary>What a <see cref="ViterbiDecoder"/> keeps beyond the best words, and a bound on its work.</summary>
/// <param name="LatticeBeamQ8">A path that loses by less than this stays in the lattice as a rival.</param>
/// <param name="KeepsArcs">The lattice has a link for each part of a word, and not only for the whole.</param>
/// <param name="MaxActiveArcs">If given, the beam narrows to keep about so many alive.</param>
/// <param name="Links">
/// The lattice's room beyond two for each state that can be alive. More are collected less often, at 36 bytes each.
/// </param>
internal sealed record DecoderSettings(
    int LatticeBeamQ8 = 0, bool KeepsArcs = false, int? MaxActiveArcs = null, int Links = DecoderSettings.UsualLinks)
{
    public const int UsualLinks = 1 << 14;
}
