using System.Device.Gpio;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Programs;
using Earshot.Host.Actions.Sounds;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Playback;
using Earshot.Text;
using Earshot.WakeWord;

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
    private readonly Sequencer _sequencer;
    private readonly MuteState _mute;

    /// <summary>Those of an earlier configuration stay until their programs have ended.</summary>
    private readonly Dictionary<Rule, ProgramQueue> _programs = [];

    private SoundBank _sounds = new([]);
    private Publisher? _publisher;
    private Player? _player;
    private bool _isDisposed;

    /// <param name="openGpio">Called once if there are pins. The runner disposes of what it returns.</param>
    /// <param name="startPlayer">The same for sounds. It is given where to report.</param>
    /// <param name="mute">Home Assistant sees it and may change it, if the configuration asks for that.</param>
    /// <param name="warn">Takes finished lines for the error stream, one at a time, from any thread.</param>
    /// <param name="time">Measures pulses, time limits and the age of commands.</param>
    /// <exception cref="InputException">
    /// A program, a sound, a pin or one of the broker's files cannot be had.
    /// </exception>
    public ActionRunner(
        Configuration configuration,
        Func<GpioController> openGpio,
        Func<Action<string>, Player> startPlayer,
        MuteState mute,
        Action<string> warn,
        TimeProvider time)
    {
        (_log, _startPlayer, _mute, _time) = (new ActionLog(warn), startPlayer, mute, time);
        _sequencer = new Sequencer(_log, time);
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
                _publisher =
                    access is null ? null : new Publisher(access, next.Intents, _mute, _sequencer, _log, _time);
            }

            _publisher?.Announce(next.Intents);
            _player ??= sounds.IsEmpty ? null : _startPlayer(_log.Note);
            foreach (Rule idle in _programs.Keys.Where(rule => _programs[rule].Ended.IsCompleted).ToArray())
            {
                _programs[idle].Dispose();
                _programs.Remove(idle);
            }

            foreach (Rule rule in next.Rules.Where(rule => rule.Steps.OfType<RunStep>().Any()))
            {
                _programs.TryAdd(rule, new ProgramQueue(_sequencer, _log, _time));
            }

            (Configuration, _sounds) = (next, sounds);
        }
    }

    /// <summary>Starts the event's actions, if it has any, and returns at once.</summary>
    /// <param name="spokenAt">When its last word ended, on the monotonic clock; null for now.</param>
    /// <returns>False if the event is stale.</returns>
    public bool Perform(Recognition heard, long? spokenAt = null)
    {
        lock (_lock)
        {
            Trigger trigger = _sequencer.Enter(heard, spokenAt ?? _time.GetTimestamp(), Configuration.StaleAfter);
            TimeSpan age = _sequencer.AgeOf(trigger);
            (Rule Rule, Step Step)[] actions =
            [
                .. from rule in _isDisposed ? [] : Configuration.RulesFor(heard)
                   from step in rule.StepsFor(heard)
                   where CheckFilled(step, heard)
                   select (rule, step),
            ];
            if (Array.Find(actions, action => !IsFresh(action.Step)).Step is Step stale)
            {
                _log.Fail(stale.Place, $"dropped {trigger}, which is stale: it {Lateness()}, or raise stale_seconds");
            }
            else if (actions is [] && age >= trigger.StaleAfter && heard.Kind == EventKind.Command)
            {
                _log.Note($"warning: {trigger} {Lateness()}");
            }

            Start(Array.FindAll(actions, action => IsFresh(action.Step)), trigger);
            return age < trigger.StaleAfter;

            string Lateness() =>
                $"was recognised {age.TotalSeconds:F1} s after it was spoken; give the machine less to do";

            bool IsFresh(Step step) =>
                age < (step is MessageStep ? Configuration.MessagesStaleAfter : trigger.StaleAfter);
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

    private void Start((Rule Rule, Step Step)[] actions, Trigger trigger)
    {
        Step[] steps = Array.ConvertAll(actions, action => action.Step);
        foreach (PinStep step in steps.OfType<PinStep>())
        {
            _sequencer.Start(trigger, step.Place, $"{step.Pin}");
            _pins.Perform(step);
        }

        foreach (MessageStep step in steps.OfType<MessageStep>())
        {
            _publisher!.Publish(
                new Message(step.PublicationFor(trigger.Heard), trigger, Configuration.MessagesStaleAfter, step.Place));
        }

        _sounds.Play(steps.OfType<PlayStep>(), trigger, _player!, _sequencer, _log);
        foreach ((Rule rule, ProgramQueue queue) in _programs)
        {
            if (actions.Where(action => action.Rule == rule).Select(action => action.Step).OfType<RunStep>().ToArray()
                is [_, ..] programs)
            {
                queue.Add(programs, trigger);
            }
            else if (steps is not [] && trigger.Heard.Kind == EventKind.Command && rule.Kind == EventKind.Command)
            {
                queue.YieldTo(trigger);
            }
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
