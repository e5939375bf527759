using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Earshot.Compensation;

/// <summary>A Gaussian in each of eight lanes, in the forms that the integral needs.</summary>
internal struct GaussianLanes
{
    public Vector128<short> MeanQ8;
    public Vector128<short> DeviationQ8;
    public Vector128<short> InverseDeviationQ13;
    public Vector128<short> LogDeviationQ6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly GaussianLanes FirstInAll() => new()
    {
        MeanQ8 = Vector128.Create(MeanQ8[0]),
        DeviationQ8 = Vector128.Create(DeviationQ8[0]),
        InverseDeviationQ13 = Vector128.Create(InverseDeviationQ13[0]),
        LogDeviationQ6 = Vector128.Create(LogDeviationQ6[0]),
    };

    /// <summary>Moves all lanes up by one, and takes another's first lane as its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PushFirstOf(in GaussianLanes other)
    {
        MeanQ8 = Push(MeanQ8, other.MeanQ8[0]);
        DeviationQ8 = Push(DeviationQ8, other.DeviationQ8[0]);
        InverseDeviationQ13 = Push(InverseDeviationQ13, other.InverseDeviationQ13[0]);
        LogDeviationQ6 = Push(LogDeviationQ6, other.LogDeviationQ6[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Push(Vector128<short> lanes, short value) =>
        Vector128.Shuffle(lanes, Vector128.Create(0, 0, 1, 2, 3, 4, 5, 6)).WithElement(0, value);
}
