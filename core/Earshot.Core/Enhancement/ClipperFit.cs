using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// Recursive Gauss-Newton estimation of the <see cref="SoftClipper"/> in front of the filter, which makes the two a
/// Hammerstein model. The error is regressed on the echoes of the clipper's derivatives, less what a mere change of
/// volume would explain.
/// </summary>
internal sealed class ClipperFit(AlignedReference reference, PartitionedFilter filter)
{
    /// <summary>Up to 4 kHz. The bins above tell nothing more.</summary>
    private const int BinCount = 128;

    /// <summary>The blocks of one step.</summary>
    private const int BatchBlocks = 8;

    /// <summary>
    /// The blocks that are passed over after a small step. More saves time, and is later to see a change.
    /// </summary>
    private const int RestBlocks = 40;

    /// <summary>
    /// A step is small if it takes less than this off the whitened error's energy. Chance takes about 1.
    /// </summary>
    private const int SmallGainQ8 = 4 * Fixed.OneQ8;

    /// <summary>
    /// The fit rests after so many small steps in a row. Fewer would take a pause in the sound for an end.
    /// </summary>
    private const int SettledSteps = 24;

    /// <summary>
    /// What a batch leaves of the curvature before it. More is steadier, and slower from a wrong start.
    /// </summary>
    private const int MemoryQ8 = 180;

    /// <summary>Levenberg's damping, which keeps a batch with few loud samples from moving anything.</summary>
    private const int DampingQ8 = 10 * Fixed.OneQ8;

    private const int LargestStepQ15 = Fixed.OneQ15 / 4;

    /// <summary>The whitened echoes of the reference, and of its derivatives by the ceiling and by the knee.</summary>
    private readonly int[][] _echoesQ14 =
        [new int[Spectrum.Length], new int[Spectrum.Length], new int[Spectrum.Length]];

    /// <summary>
    /// The batch's inner products of those three with each other, and in the last column with the error.
    /// </summary>
    private readonly long[,] _productsQ8 = new long[3, 4];

    private long _ceilingCurvatureQ8, _crossCurvatureQ8, _kneeCurvatureQ8;

    /// <summary>The blocks in the batch; negative before it begins.</summary>
    private int _blockCount;

    private int _smallSteps;

    /// <summary>The derivatives must have filled their delay lines when a batch begins.</summary>
    public bool NeedsDerivatives => _blockCount >= -AlignedReference.DerivativeDepth;

    public void Reset()
    {
        (_ceilingCurvatureQ8, _crossCurvatureQ8, _kneeCurvatureQ8) = (0, 0, 0);
        (_blockCount, _smallSteps) = (-AlignedReference.DerivativeDepth, 0);
        Array.Clear(_productsQ8);
    }

    public void Update(Innovation innovation)
    {
        if (++_blockCount <= 0)
        {
            return;
        }

        Accumulate(innovation);
        if (_blockCount == BatchBlocks)
        {
            _smallSteps = Step() < SmallGainQ8 ? Math.Min(_smallSteps + 1, SettledSteps) : 0;
            _blockCount = _smallSteps == SettledSteps ? -RestBlocks : 0;
            Array.Clear(_productsQ8);
        }
    }

    /// <summary>a × b / c. The sums that it is used on lie under 2⁴⁴, and b / c under 2¹⁹.</summary>
    private static long Scale(long a, long b, long c) => (long)((Int128)a * b / c);

    private void Accumulate(Innovation innovation)
    {
        for (int row = 0; row < _echoesQ14.Length; row++)
        {
            Array.Clear(_echoesQ14[row]);
            SpectrumHistory input = row == 0 ? reference.Channels[0] : reference.Derivatives[row - 1];
            filter.Apply(input, AlignedReference.DerivativeDepth, BinCount, _echoesQ14[row]);
            innovation.Whiten(_echoesQ14[row], _echoesQ14[row], BinCount);
        }

        // These echoes span two blocks and the error one, so their products with each other count half.
        const int Shift = 2 * Innovation.WhitenedBits - 8;
        for (int row = 0; row < _echoesQ14.Length; row++)
        {
            for (int column = row; column < _echoesQ14.Length; column++)
            {
                _productsQ8[row, column] += Spectrum.Dot(_echoesQ14[row], _echoesQ14[column], BinCount) >> (Shift + 1);
            }

            _productsQ8[row, 3] += Spectrum.Dot(_echoesQ14[row], innovation.WhitenedQ14, BinCount) >> Shift;
        }
    }

    /// <summary>A product of the batch, without the part that lies along the echo itself, at the full scale.</summary>
    private long Projected(int row, int column) =>
        (_productsQ8[row, column] - Scale(_productsQ8[0, row], _productsQ8[0, column], _productsQ8[0, 0] + Fixed.OneQ8))
        << (column == 3 ? 1 : 2) * SoftClipper.DerivativeShift;

    /// <summary>Solves the normal equations, and returns what that should take off the error's energy.</summary>
    private long Step()
    {
        _ceilingCurvatureQ8 = Math.Max((_ceilingCurvatureQ8 * MemoryQ8 >> 8) + Projected(1, 1), 0);
        _crossCurvatureQ8 = (_crossCurvatureQ8 * MemoryQ8 >> 8) + Projected(1, 2);
        _kneeCurvatureQ8 = Math.Max((_kneeCurvatureQ8 * MemoryQ8 >> 8) + Projected(2, 2), 0);

        // The two derivatives are much alike, so Marquardt's damping of the diagonal is needed too.
        Int128 a = _ceilingCurvatureQ8 + (_ceilingCurvatureQ8 >> 4) + DampingQ8, b = _crossCurvatureQ8;
        Int128 c = _kneeCurvatureQ8 + (_kneeCurvatureQ8 >> 4) + DampingQ8;
        (long byCeilingQ8, long byKneeQ8) = (Projected(1, 3), Projected(2, 3));
        Int128 rise = c * byCeilingQ8 - b * byKneeQ8, widening = a * byKneeQ8 - b * byCeilingQ8;
        Int128 divisor = Int128.Max(
            a * c - b * b, Int128.Max(Int128.Abs(rise), Int128.Abs(widening)) * (Fixed.OneQ15 / LargestStepQ15) + 1);
        (int riseQ15, int wideningQ15) = ((int)((rise << 15) / divisor), (int)((widening << 15) / divisor));
        reference.Clipper.Adjust(riseQ15, wideningQ15);
        return (riseQ15 * byCeilingQ8 + wideningQ15 * byKneeQ8) >> 15;
    }
}
