using System.Device.Gpio;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Programs;
using Earshot.Host.Actions.Sounds;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Playback;
using Earshot.Text;

namespace Earshot.Host.Actions;

/// <summary>
/// Does what a configuration says for each command. Pins change on the caller's thread; programs, messages and sounds
/// go into bounded queues, so that nothing slow holds up the audio or another kind of action.
/// </summary>
internal sealed class ActionRunner : IDisposable
{
    private readonly Lock _lock = new();
    private readonly ActionLog _log;
    private readonly Func<Action<string>, Player> _startPlayer;
    private readonly TimeProvider _time;
    private readonly OutputPins _pins;

    /// <summary>Those of an earlier configuration stay until their programs have ended.</summary>
    private readonly Dictionary<Rule, ProgramQueue> _programs = [];

    private SoundBank _sounds = new([]);
    private Publisher? _publisher;
    private Player? _player;
    private bool _isDisposed;

    /// <param name="openGpio">Called once if there are pins. The runner disposes of what it returns.</param>
    /// <param name="startPlayer">The same for sounds. It is given where to report.</param>
    /// <param name="warn">Takes finished lines for the error stream, one at a time, from any thread.</param>
    /// <param name="time">Measures pulses, time limits and the age of commands.</param>
    /// <exception cref="InputException">
    /// A program, a sound, a pin or one of the broker's files cannot be had.
    /// </exception>
    public ActionRunner(
        Configuration configuration,
        Func<GpioController> openGpio,
        Func<Action<string>, Player> startPlayer,
        Action<string> warn,
        TimeProvider time)
    {
        (_log, _startPlayer, _time) = (new ActionLog(warn), startPlayer, time);
        _pins = new OutputPins(openGpio, _log, time);
        try
        {
            Reconfigure(configuration);
        }
        catch (InputException)
        {
            _pins.Dispose();
            throw;
        }
    }

    public Configuration Configuration { get; private set; } = new();

    /// <summary>Some action has failed or was dropped, with a warning.</summary>
    public bool HasFailures => _log.HasFailures;

    /// <summary>
    /// Goes on with another configuration. The pins and the broker that both have are left as they are.
    /// </summary>
    /// <exception cref="InputException">Something that it needs cannot be had. Nothing has changed.</exception>
    public void Reconfigure(Configuration next)
    {
        // All that can be refused comes before anything is switched or sent.
        RunStep.CheckInstalled(next.Steps.OfType<RunStep>());
        var sounds = new SoundBank(next.Steps.OfType<PlayStep>());
        bool keepsBroker = next.Broker?.Unplaced() == Configuration.Broker?.Unplaced();
        BrokerAccess? access = keepsBroker || next.Broker is null ? null : new BrokerAccess(next.Broker);
        lock (_lock)
        {
            if (_isDisposed)
            {
                return;
            }

            _pins.ChangeTo(next.Pins);
            if (!keepsBroker)
            {
                _publisher?.Dispose();
                _publisher = access is null ? null : new Publisher(access, _log, _time);
            }

            _player ??= sounds.IsEmpty ? null : _startPlayer(_log.Note);
            foreach (Rule idle in _programs.Keys.Where(rule => _programs[rule].Ended.IsCompleted).ToArray())
            {
                _programs[idle].Dispose();
                _programs.Remove(idle);
            }

            foreach (Rule rule in next.Rules.Where(rule => rule.Steps.OfType<RunStep>().Any()))
            {
                _programs.TryAdd(rule, new ProgramQueue(_log, _time));
            }

            (Configuration, _sounds) = (next, sounds);
        }
    }

    /// <summary>Starts the event's actions, if it has any, and returns at once.</summary>
    public void Perform(Recognition heard)
    {
        lock (_lock)
        {
            foreach (Rule rule in _isDisposed ? [] : Configuration.RulesFor(heard))
            {
                Step[] steps = [.. rule.StepsFor(heard).Where(step => CheckFilled(step, heard))];
                foreach (PinStep step in steps.OfType<PinStep>())
                {
                    _pins.Perform(step);
                }

                foreach (PublishStep step in steps.OfType<PublishStep>())
                {
                    _publisher!.Publish(step.MessageFor(heard));
                }

                foreach (PlayStep step in steps.OfType<PlayStep>())
                {
                    _sounds.Play(step, _player!, _log);
                }

                if (steps.OfType<RunStep>().ToArray() is [_, ..] programs)
                {
                    _programs[rule].Add(programs, heard);
                }
            }
        }
    }

    /// <summary>
    /// Ends when the programs have run, the sounds are over and the messages are sent, unless the broker is away. A
    /// recording is read far faster than it was spoken, and would otherwise flood the queues.
    /// </summary>
    public Task CatchUpAsync() => Task.WhenAll(QueuesEnded(), _publisher?.CatchUpAsync() ?? Task.CompletedTask);

    /// <summary>Ends when every action so far is done or given up, pulses included.</summary>
    public Task FinishAsync() => Task.WhenAll(
        QueuesEnded(), _publisher?.FinishAsync() ?? Task.CompletedTask, _pins.PulsesEnded);

    /// <summary>Turns the pins off and releases them, ends programs and sounds, and leaves the broker.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            if (_isDisposed)
            {
                return;
            }

            _isDisposed = true;
            _pins.Dispose();
            foreach (ProgramQueue queue in _programs.Values)
            {
                queue.Dispose();
            }

            _player?.Dispose();
            _publisher?.Dispose();
            _log.Close();
        }
    }

    // An empty argument or topic level could mean something else, such as every lamp instead of one.
    private bool CheckFilled(Step step, Recognition heard)
    {
        if (step.ExplainUnfilled(heard) is not string fault)
        {
            return true;
        }

        _log.Fail(step.Place, fault);
        return false;
    }

    private Task QueuesEnded() =>
        Task.WhenAll(_programs.Values.Select(queue => queue.Ended).Append(_player?.Ended ?? Task.CompletedTask));
}
