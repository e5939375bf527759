using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Programs;

/// <summary>
/// Runs the programs of one intent, one after another and command by command. Each intent has a queue of its own, so
/// "stop" never waits for what "go" started. Only one thread at a time may add or dispose.
/// </summary>
internal sealed class ProgramQueue(ActionLog log, TimeProvider time) : IDisposable
{
    /// <summary>Commands that are running or waiting. More would act ever longer after they were spoken.</summary>
    private const int Capacity = 8;

    private readonly CancellationTokenSource _stop = new();
    private int _count;

    /// <summary>Ends when the commands added so far have been dealt with.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public void Add(RunStep[] steps, Recognition heard)
    {
        if (Volatile.Read(ref _count) == Capacity)
        {
            log.Fail(
                steps[0].Place,
                $"dropped \"{heard.Text}\", as {Capacity} commands are already queued for {steps[0].Program}; "
                + "make it quicker, or lower timeout_seconds");
            return;
        }

        Interlocked.Increment(ref _count);
        Ended = RunAsync(Ended, steps, heard);
    }

    /// <summary>Kills the program that is running, and forgets those that wait.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        Ended.Wait();
        _stop.Dispose();
    }

    private async Task RunAsync(Task previous, RunStep[] steps, Recognition heard)
    {
        await previous.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        foreach (RunStep step in steps.TakeWhile(_ => !_stop.IsCancellationRequested))
        {
            await ChildProcess.RunAsync(step, heard, log, time, _stop.Token);
        }

        Interlocked.Decrement(ref _count);
    }
}
