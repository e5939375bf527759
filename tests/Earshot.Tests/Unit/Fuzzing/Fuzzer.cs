using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Tests.Unit.Fuzzing;

/// <summary>
/// Runs seeded trials, each of which must end in a result or in clear lines, with no large allocation on the way.
/// <c>EARSHOT_FUZZ</c> multiplies their number.
/// </summary>
internal static partial class Fuzzer
{
    /// <summary>Three times what a good file's run takes, and far less than a size field could ask for.</summary>
    private const int MaxAllocatedBytes = 64 << 20;

    private const int MaxListed = 10;

    /// <summary>"where: cause; cure".</summary>
    [GeneratedRegex(@"^.+: .+; .+$")]
    private static partial Regex ClearLine { get; }

    /// <param name="count">Trials in an ordinary run.</param>
    /// <param name="trial">It throws <see cref="InputException"/> if the input is refused.</param>
    public static void Run(int count, Action<Mutator> trial)
    {
        count *= int.Parse(Environment.GetEnvironmentVariable("EARSHOT_FUZZ") ?? "1", CultureInfo.InvariantCulture);
        (int refused, long mostAllocated) = (0, 0);
        Dictionary<string, string> faults = [];
        for (int seed = 0; seed < count && faults.Count < MaxListed; seed++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? outcome = Record.Exception(() => trial(new Mutator(new Random(seed))));
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            (refused, mostAllocated) = (refused + (outcome is null ? 0 : 1), Math.Max(mostAllocated, allocated));
            if (FaultOf(outcome, allocated) is string fault)
            {
                // One of each kind.
                faults.TryAdd(outcome?.StackTrace ?? fault, $"seed {seed}: {fault}");
            }
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));

        // Damage that is always or never noticed would test little.
        Assert.InRange(refused, count / 20, count - count / 20);
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{count} trials, {refused} refused; at most {mostAllocated >> 20} MiB allocated in one");
    }

    /// <summary>Lets a call of either program be a trial.</summary>
    public static void ThrowIfRefused(this Call call)
    {
        if (call.ExitCode != ExitCode.Done)
        {
            Assert.True(call.ExitCode == ExitCode.BadInput, call.Error);
            throw new InputException(string.Join(
                '\n', call.ErrorLines.Where(line => !line.Contains(": warning: ", StringComparison.Ordinal))));
        }
    }

    private static string? FaultOf(Exception? outcome, long allocated) => outcome switch
    {
        InputException when outcome.Message.Split('\n').FirstOrDefault(line => !ClearLine.IsMatch(line)) is string line
            => $"an unclear line: {line}",
        not (null or InputException) => $"{outcome}",
        _ => allocated > MaxAllocatedBytes ? $"{allocated >> 20} MiB allocated" : null,
    };
}
