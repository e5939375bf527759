using Earshot.CommandLine;
using Earshot.Host.Listening;

namespace Earshot.Tests.Host.Listening;

public sealed class OutboxTests
{
    [Fact]
    public void Blocked_or_failing_output_holds_nobody_up_and_the_loss_is_told()
    {
        using var error = new StringWriter { NewLine = "\n" };
        using ManualResetEventSlim blocked = new(), unblocked = new(), drained = new();
        CancellationToken abort = TestContext.Current.CancellationToken;
        using var outbox = new Outbox(new Terminal("earshot", () => Stream.Null, TextWriter.Null, error));
        outbox.Post(() =>
        {
            blocked.Set();
            unblocked.Wait(abort);
            throw new IOException("No space left on device");
        });
        blocked.Wait(abort);

        foreach (int line in Enumerable.Range(1, Outbox.Capacity - 1))
        {
            outbox.Report($"{line}");
        }

        outbox.Post(drained.Set);
        outbox.Report("one too many");
        unblocked.Set();
        drained.Wait(abort);

        Assert.StartsWith(
            "earshot: 1\nearshot: warning: 2 lines were lost, because the output was blocked or full\nearshot: 2\n",
            error.ToString(),
            StringComparison.Ordinal);
        Assert.EndsWith($"earshot: {Outbox.Capacity - 1}\n", error.ToString(), StringComparison.Ordinal);
    }
}
