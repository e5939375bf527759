using System.Diagnostics;

namespace Earshot.Host.Benchmarking;

/// <summary>The time on the wall, which is what a speaker waits, in nanoseconds.</summary>
internal static class Clock
{
    public const long Microsecond = 1000;
    public const long Millisecond = 1000 * Microsecond;
    public const long Second = 1000 * Millisecond;

    private static readonly double TickNs = (double)Second / Stopwatch.Frequency;

    public static long NowNs => (long)(Stopwatch.GetTimestamp() * TickNs);

    public static long NsOfSamples(long count) => count * (Second / Recognizer.SampleRate);
}
