using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Earshot.Tools;

/// <summary>
/// Parallel work whose result does not depend on the number of cores. Items are dealt to a fixed number of shards,
/// each with its own workspace and each run in order, so floating-point sums always add up the same way.
/// </summary>
internal static class Shards
{
    public const int Count = 16;

    public static T[] Create<T>(Func<T> create) => [.. Enumerable.Range(0, Count).Select(_ => create())];

    public static void Run<T>(T[] workspaces, int itemCount, Action<T, int> work)
    {
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, workspaces.Length, options, shard =>
            {
                for (int item = shard; item < itemCount; item += workspaces.Length)
                {
                    work(workspaces[shard], item);
                }
            });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    /// <summary>Each item's result, in order. They must not depend on what a workspace did before.</summary>
    public static TResult[] Map<TItem, TWorkspace, TResult>(
        TItem[] items, Func<TWorkspace> create, Func<TWorkspace, TItem, TResult> work, IProgressDisplay? steps = null)
    {
        var results = new TResult[items.Length];
        TWorkspace[] workspaces =
            [.. Enumerable.Range(0, Math.Min(Environment.ProcessorCount, items.Length)).Select(_ => create())];
        Run(workspaces, items.Length, (workspace, i) =>
        {
            results[i] = work(workspace, items[i]);
            steps?.Step();
        });
        return results;
    }

    /// <summary>The same for the numbers from 0, as one stage of the progress.</summary>
    public static TResult[] Stage<TWorkspace, TResult>(
        string name, int count, IProgressDisplay progress, Func<TWorkspace> create, Func<TWorkspace, int, TResult> work)
    {
        progress.Begin(name, count);
        return Map([.. Enumerable.Range(0, count)], create, work, progress);
    }

    /// <summary>Adds up the shards' sums, and clears them.</summary>
    public static float[] Drain(IEnumerable<float[]> shards)
    {
        float[] total = new float[shards.First().Length];
        foreach (float[] shard in shards)
        {
            TensorPrimitives.Add<float>(total, shard, total);
            Array.Clear(shard);
        }

        return total;
    }

    /// <summary>Random numbers for one item, whichever thread reaches it and whenever.</summary>
    public static Random RandomFor(int seed, long item) =>
        new((int)(XxHash32.HashToUInt32(MemoryMarshal.AsBytes([item]), seed) >> 1));
}
