using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Earshot.FixedPoint;

/// <summary>
/// A piecewise-linear look-up table of a falling function on [0, 8), zero beyond, in sixteen pieces. The table fits one
/// vector register, so eight look-ups are two byte shuffles and a multiplication: neither NEON nor SSE can gather from
/// memory.
/// </summary>
internal sealed class Curve
{
    public const int KnotCount = 16;
    public const int StepBits = 7;
    public const int LastInputQ8 = (KnotCount << StepBits) - 1;
    private const int StepMask = (1 << StepBits) - 1;

    private readonly byte[] _drops = new byte[KnotCount];
    private readonly Vector128<byte> _knotLanes;
    private readonly Vector128<byte> _dropLanes;

    public Curve(byte[] knots)
    {
        Require.That(knots.Length == KnotCount, "curve");
        for (int i = 0; i < KnotCount; i++)
        {
            int drop = knots[i] - (i + 1 < KnotCount ? knots[i + 1] : 0);
            Require.That(drop >= 0, "curve");
            _drops[i] = (byte)drop;
        }

        Knots = knots;
        _knotLanes = Vector128.Create(knots);
        _dropLanes = Vector128.Create(_drops);
    }

    /// <summary>The values at 0, 0.5, … 7.5.</summary>
    public byte[] Knots { get; }

    /// <summary>The value at an input that is not negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int At(int inputQ8)
    {
        inputQ8 = Fixed.Min(inputQ8, LastInputQ8);
        int piece = inputQ8 >> StepBits;
        return Knots[piece] - Fixed.RoundShift(_drops[piece] * (inputQ8 & StepMask), StepBits);
    }

    /// <inheritdoc cref="At(int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<short> At(Vector128<short> inputsQ8) => At(Place.OfQ8(inputsQ8));

    /// <inheritdoc cref="At(int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<short> At(Place place) => Simd.LookUp(_knotLanes, place.Pieces)
        - Simd.MultiplyQ15(Simd.LookUp(_dropLanes, place.Pieces), place.FractionsQ15);

    /// <summary>Where eight inputs lie on any curve. It is found once for all curves that are read there.</summary>
    internal readonly struct Place
    {
        public readonly Vector128<short> Pieces;
        public readonly Vector128<short> FractionsQ15;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Place(Vector128<short> inputs, int stepBits)
        {
            inputs = Vector128.Min(inputs, Simd.All((KnotCount << stepBits) - 1));
            Pieces = inputs >> stepBits;
            FractionsQ15 = inputs << (16 - stepBits) >>> 1;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Place OfQ8(Vector128<short> inputsQ8) => new(inputsQ8, StepBits);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Place OfQ6(Vector128<short> inputsQ6) => new(inputsQ6, StepBits - 2);
    }
}
