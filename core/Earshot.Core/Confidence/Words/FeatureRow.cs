using Earshot.FixedPoint;

namespace Earshot.Confidence.Words;

/// <summary>
/// A writer of the verifier's inputs, one after another. Each is scaled to a few units, and held within ±8.
/// </summary>
internal ref struct FeatureRow(Span<short> rowQ8, LogMath math)
{
    private const int LimitQ8 = 8 * Fixed.OneQ8;

    /// <summary>26 dB under a phrase, all sounds are alike.</summary>
    private const int LowestLevelQ8 = -6 * Fixed.OneQ8;

    private Span<short> _restQ8 = rowQ8;

    public void Add(int valueQ8)
    {
        _restQ8[0] = (short)Math.Clamp(valueQ8, -LimitQ8, LimitQ8);
        _restQ8 = _restQ8[1..];
    }

    public void Add(bool holds) => Add(holds ? Fixed.OneQ8 : 0);

    /// <summary>The log of a count against 2^bits.</summary>
    public void AddLog(int count, int usualBits) => Add(math.LogQ8((ulong)count, usualBits));

    /// <summary>±ln(1 + |x|), which keeps small values apart and takes any large one.</summary>
    public void AddCompressed(int valueQ8) =>
        Add(Math.Sign(valueQ8) * math.LogQ8((ulong)Math.Abs(valueQ8) + Fixed.OneQ8, 8));

    /// <summary>A log power against another: nothing at the lowest, and 2 where they are equal.</summary>
    public void AddLevel(int powerQ8, int referenceQ8) => Add(Math.Max(powerQ8 - referenceQ8 - LowestLevelQ8, 0) / 3);
}
