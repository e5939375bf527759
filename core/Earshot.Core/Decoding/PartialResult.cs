namespace Earshot.Decoding;

/// <summary>The finished words on the best path of a search that goes on.</summary>
internal readonly ref struct PartialResult(ReadOnlySpan<AlignedWord> settled, ReadOnlySpan<AlignedWord> tentative)
{
    /// <summary>Words that no later frame can change. Each is given once, and is in no later result.</summary>
    public ReadOnlySpan<AlignedWord> Settled { get; } = settled;

    /// <summary>The words after those, which some living path disputes.</summary>
    public ReadOnlySpan<AlignedWord> Tentative { get; } = tentative;
}
