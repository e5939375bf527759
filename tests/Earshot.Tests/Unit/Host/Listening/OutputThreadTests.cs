using Earshot.CommandLine;
using Earshot.Host.Listening;

namespace Earshot.Tests.Unit.Host.Listening;

public sealed class OutputThreadTests
{
    [Fact]
    public void An_output_that_never_works_is_told_at_once_and_its_lines_are_counted_at_the_end()
    {
        using var error = new StringWriter { NewLine = "\n" };
        using (var output = new OutputThread(new Terminal("earshot", () => Stream.Null, TextWriter.Null, error)))
        {
            Array.ForEach(new int[8], _ => output.Post(() => throw new IOException("full")));
            output.CatchUp();
        }

        Assert.Equal(
            "earshot: warning: results are being lost: full\n"
            + "earshot: warning: 8 lines were lost, because the output was blocked or full\n",
            error.ToString());
    }

    [Fact]
    public void Blocked_or_failing_output_holds_nobody_up_and_the_loss_is_told()
    {
        using var error = new StringWriter { NewLine = "\n" };
        using ManualResetEventSlim blocked = new(), unblocked = new(), drained = new();
        CancellationToken abort = TestContext.Current.CancellationToken;
        using var output = new OutputThread(new Terminal("earshot", () => Stream.Null, TextWriter.Null, error));
        output.Post(() =>
        {
            blocked.Set();
            unblocked.Wait(abort);
            throw new IOException("No space left on device");
        });
        blocked.Wait(abort);

        foreach (int line in Enumerable.Range(1, OutputThread.Capacity - 1))
        {
            output.Report($"{line}");
        }

        output.Post(drained.Set);
        output.Report("one too many");
        unblocked.Set();
        drained.Wait(abort);

        Assert.StartsWith(
            "earshot: 1\nearshot: warning: 2 lines were lost, because the output was blocked or full\nearshot: 2\n",
            error.ToString(),
            StringComparison.Ordinal);
        Assert.EndsWith($"earshot: {OutputThread.Capacity - 1}\n", error.ToString(), StringComparison.Ordinal);
    }
}
