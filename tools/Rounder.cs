namespace Earshot.Tools;

/// <summary>Saturating rounding, with a count of the values that did not fit.</summary>
internal sealed class Rounder
{
    public int ValueCount { get; private set; }

    public int SaturatedCount { get; private set; }

    /// <summary>The nearest multiple of 2^<paramref name="droppedBits"/> within the range.</summary>
    public short Round(double value, int lowest, int highest, int droppedBits = 0)
    {
        double step = 1 << droppedBits;
        double steps = Math.Round(value / step);
        double limited = Math.Clamp(steps, Math.Ceiling(lowest / step), Math.Floor(highest / step));
        ValueCount++;
        SaturatedCount += limited == steps ? 0 : 1;
        return (short)(limited * step);
    }
}
