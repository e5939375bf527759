using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Earshot.FixedPoint;

/// <summary>
/// Indexing for inner loops, where a model's constructor or the loop itself has settled the bounds. Only debug builds
/// check them again.
/// </summary>
internal static class Unchecked
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(this T[] values, nint index)
    {
        Debug.Assert(index >= 0 && index < values.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(this Span<T> values, nint index)
    {
        Debug.Assert(index >= 0 && index < values.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(values), index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref readonly T At<T>(this ReadOnlySpan<T> values, nint index)
    {
        Debug.Assert(index >= 0 && index < values.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(values), index);
    }

    /// <summary>The values from an index on. Loads at fixed offsets from there need no arithmetic on ARM64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> From<T>(this Span<T> values, nint index)
    {
        Debug.Assert(index >= 0 && index <= values.Length);
        return MemoryMarshal.CreateSpan(
            ref Unsafe.Add(ref MemoryMarshal.GetReference(values), index), values.Length - (int)index);
    }

    /// <inheritdoc cref="From{T}(Span{T}, nint)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> From<T>(this T[] values, nint index) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(values), values.Length).From(index);

    /// <inheritdoc cref="From{T}(Span{T}, nint)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<T> From<T>(this ReadOnlySpan<T> values, nint index)
    {
        Debug.Assert(index >= 0 && index <= values.Length);
        return MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.Add(ref MemoryMarshal.GetReference(values), index), values.Length - (int)index);
    }
}
