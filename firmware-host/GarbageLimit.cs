namespace Earshot.Host;

/// <summary>
/// Keeps the garbage of all threads small. Left alone, the runtime lets it grow by some megabytes, or to the size of
/// the processor's cache, whatever its settings say: more than all the rest of the program needs.
/// </summary>
internal sealed class GarbageLimit
{
    /// <summary>A dozen files or a hundred results. It is resident twice over; less collects more often.</summary>
    private const int LimitBytes = 128 * 1024;

    /// <summary>Null until the first call: what is made before it, such as the model, is no garbage.</summary>
    private long? _collectedAt;

    /// <summary>
    /// After work that leaves megabytes of it, such as compiling: all that it touched goes back to the system.
    /// </summary>
    public static void Purge()
    {
        if (ThisProcess.IsEarshot)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            ProgramImage.Release();
        }
    }

    public void Enforce()
    {
        long allocated = GC.GetTotalAllocatedBytes();
        _collectedAt ??= allocated;

        // Inside another program, such as the tests, nearly all the garbage is someone else's.
        if (allocated - _collectedAt >= LimitBytes && ThisProcess.IsEarshot)
        {
            GC.Collect();
            _collectedAt = GC.GetTotalAllocatedBytes();
        }
    }
}
