using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Actions.Steps;

/// <summary>
/// The admission control for actions of all kinds. Each asks here just before it starts, from any thread, so that none
/// starts late or after a later command's without a warning.
/// </summary>
internal sealed class Sequencer(ActionLog log, TimeProvider time)
{
    /// <summary>Starting a program or a sound may take this long, so actions that are closer have no order.</summary>
    private static readonly TimeSpan Resolution = TimeSpan.FromSeconds(0.25);

    private readonly Lock _lock = new();
    private long _count;

    /// <summary>The latest command of which an action has started.</summary>
    private Trigger? _leader;

    public Trigger Enter(Recognition heard, long spokenAt, TimeSpan staleAfter) =>
        new(heard, Interlocked.Increment(ref _count), spokenAt, time.GetTimestamp(), staleAfter);

    public TimeSpan AgeOf(Trigger trigger) => time.GetElapsedTime(trigger.SpokenAt);

    /// <summary>False, with a warning, if the action is stale.</summary>
    /// <param name="action">Its name in a warning.</param>
    public bool TryStart(Trigger trigger, Place place, string action)
    {
        if (AgeOf(trigger) is var age && age >= trigger.StaleAfter)
        {
            log.Fail(
                place,
                $"dropped {trigger} for {action}, which is stale after waiting for {age.TotalSeconds:F1} s; "
                + "make what it waited for quicker, or raise stale_seconds");
            return false;
        }

        Start(trigger, place, action);
        return true;
    }

    /// <summary>
    /// Takes an action that follows one of the same command. It may be what undoes that one, so it is not dropped.
    /// </summary>
    public void Continue(Trigger trigger, Place place, string action)
    {
        if (AgeOf(trigger) is var age && age >= trigger.StaleAfter)
        {
            log.Warn(
                place,
                $"{action} starts {age.TotalSeconds:F1} s after {trigger}, behind the action before it; "
                + "if that is meant, raise stale_seconds");
        }

        Start(trigger, place, action);
    }

    /// <summary>Takes an action that is known to be fresh.</summary>
    public void Start(Trigger trigger, Place place, string action)
    {
        if (trigger.Heard.Kind != EventKind.Command)
        {
            return;
        }

        lock (_lock)
        {
            if (_leader is null || trigger.Number >= _leader.Number)
            {
                _leader = trigger;
            }
            else if (time.GetElapsedTime(trigger.QueuedAt) > Resolution)
            {
                log.Warn(place, $"{action} had to wait, so {trigger} acts after the later command {_leader}");
            }
        }
    }
}
