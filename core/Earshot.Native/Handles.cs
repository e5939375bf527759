using System.Collections.Concurrent;

namespace Earshot.Native;

/// <summary>
/// The objects that C callers hold. A handle is a number that is never used twice, so a stale or wrong one is an error,
/// and not a crash.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Live = [];
    private static long _last;

    public static nint Add(object target)
    {
        nint handle = (nint)Interlocked.Increment(ref _last);
        Live[handle] = target;
        return handle;
    }

    /// <exception cref="BadCallException">It is none of this kind.</exception>
    public static T Get<T>(nint handle, string noun)
        where T : class => Live.GetValueOrDefault(handle) as T
            ?? throw new BadCallException($"the {noun} is null, destroyed or none at all; pass one that is live");

    public static void Remove<T>(nint handle)
    {
        if (Live.GetValueOrDefault(handle) is T)
        {
            Live.TryRemove(handle, out _);
        }
    }
}
