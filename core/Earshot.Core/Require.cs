using System.Numerics;

namespace Earshot;

/// <summary>
/// The checks that a model's parts make when they are constructed. The kernels rely on them, and check neither
/// bounds nor overflow themselves.
/// </summary>
internal static class Require
{
    public static void That(bool condition, string what)
    {
        if (!condition)
        {
            throw new InvalidDataException($"bad {what}");
        }
    }

    public static void Within(int value, int lowest, int highest, string what) =>
        That(value >= lowest && value <= highest, what);

    public static void AllWithin<T>(T[] values, int lowest, int highest, string what)
        where T : IBinaryInteger<T>
    {
        // The first is compared as a number, in case the whole range lies beyond what T can hold.
        if (values is [T first, ..])
        {
            Within(int.CreateSaturating(first), lowest, highest, what);
            (T low, T high) = (T.CreateSaturating(lowest), T.CreateSaturating(highest));
            That(!values.AsSpan().ContainsAnyExceptInRange(low, high), what);
        }
    }

    public static void Table<T>(T[] values, int length, int lowest, int highest, string what)
        where T : IBinaryInteger<T>
    {
        That(values.Length == length, what);
        AllWithin(values, lowest, highest, what);
    }
}
