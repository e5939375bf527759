using System.Reflection;

namespace Earshot.Host;

/// <summary>
/// Keeps the garbage of all threads small. Left alone, the runtime lets it grow by some megabytes, or to the size of
/// the processor's cache, whatever its settings say: more than all the rest of the program needs.
/// </summary>
internal sealed class GarbageLimit
{
    /// <summary>Some tens of files or hundreds of results. Less collects more often.</summary>
    private const int LimitBytes = 256 * 1024;

    /// <summary>Inside another program, such as the tests, nearly all the garbage is someone else's.</summary>
    private static readonly bool OwnsProcess = Assembly.GetEntryAssembly() == typeof(GarbageLimit).Assembly;

    private long _collectedAt = GC.GetTotalAllocatedBytes();

    public void Enforce()
    {
        if (OwnsProcess && GC.GetTotalAllocatedBytes() - _collectedAt >= LimitBytes)
        {
            GC.Collect();
            _collectedAt = GC.GetTotalAllocatedBytes();
        }
    }
}
