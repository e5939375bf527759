using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Programs;

/// <summary>
/// Runs the programs of one intent, one after another and command by command. Each intent has a queue of its own, so
/// "stop" never waits for what "go" started. Only one thread at a time may call.
/// </summary>
internal sealed class ProgramQueue(Sequencer sequencer, ActionLog log, TimeProvider time) : IDisposable
{
    /// <summary>Commands that are running or waiting.</summary>
    private const int Capacity = 8;

    private readonly CancellationTokenSource _stop = new();
    private readonly Queue<(RunStep[] Steps, Trigger Trigger)> _waiting = [];
    private bool _isRunning;

    /// <summary>Ends when the commands added so far have been dealt with.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    public void Add(RunStep[] steps, Trigger trigger)
    {
        lock (_waiting)
        {
            if (!_isRunning)
            {
                sequencer.Start(trigger, steps[0].Place, steps[0].Program);
                (_isRunning, Ended) = (true, Task.Run(() => RunAsync(steps, trigger)));
            }
            else if (_waiting.Count + 1 < Capacity)
            {
                _waiting.Enqueue((steps, trigger));
            }
            else
            {
                log.Fail(
                    steps[0].Place,
                    $"dropped {trigger}, as {Capacity} commands are already queued for {steps[0].Program}; "
                    + "make it quicker, or lower timeout_seconds");
            }
        }
    }

    /// <summary>Drops what waits, which could otherwise undo a later command that does not queue here.</summary>
    public void YieldTo(Trigger later)
    {
        lock (_waiting)
        {
            while (_waiting.TryDequeue(out (RunStep[] Steps, Trigger Trigger) overtaken))
            {
                log.Fail(
                    overtaken.Steps[0].Place,
                    $"dropped {overtaken.Trigger} for {overtaken.Steps[0].Program}, "
                    + $"which was still waiting when the later command {later} came");
            }
        }
    }

    /// <summary>Kills the program that is running, and forgets those that wait.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        Ended.Wait();
        _stop.Dispose();
    }

    private async Task RunAsync(RunStep[] steps, Trigger trigger)
    {
        do
        {
            bool hasEnded = await ChildProcess.RunAsync(steps[0], trigger.Heard, log, time, _stop.Token);
            foreach (RunStep step in steps.Skip(1).TakeWhile(_ => !_stop.IsCancellationRequested))
            {
                // The time that a program hung is no part of the user's sequence.
                if (hasEnded)
                {
                    sequencer.Continue(trigger, step.Place, step.Program);
                }
                else if (!sequencer.TryStart(trigger, step.Place, step.Program))
                {
                    continue;
                }

                hasEnded = await ChildProcess.RunAsync(step, trigger.Heard, log, time, _stop.Token);
            }
        }
        while (TakeFresh(ref steps, ref trigger));
    }

    private bool TakeFresh(ref RunStep[] steps, ref Trigger trigger)
    {
        lock (_waiting)
        {
            while (!_stop.IsCancellationRequested && _waiting.Count > 0)
            {
                (steps, trigger) = _waiting.Dequeue();
                if (sequencer.TryStart(trigger, steps[0].Place, steps[0].Program))
                {
                    return true;
                }
            }

            return _isRunning = false;
        }
    }
}
