namespace Earshot.Host;

/// <summary>
/// Keeps the garbage from results and opened files small. Left alone, the runtime lets it grow by some megabytes, or
/// to the size of the processor's cache, whatever its settings say: more than all the rest of the program needs.
/// </summary>
internal sealed class GarbageLimit
{
    /// <summary>Some tens of files or hundreds of results. Less collects more often.</summary>
    private const int LimitBytes = 256 * 1024;

    private long _collectedAt = GC.GetAllocatedBytesForCurrentThread();

    public void Enforce()
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        if (allocated - _collectedAt >= LimitBytes)
        {
            _collectedAt = allocated;
            GC.Collect();
        }
    }
}
