using System.Device.Gpio;
using System.Runtime.InteropServices;
using Earshot.Control;
using Earshot.Host.Actions;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Sounds;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Host.Playback;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Commands;

/// <summary>
/// A configuration's actions under <c>recognize</c> and <c>try</c>. What is not to be done, or cannot be done on this
/// machine for want of pins or a speaker, is described instead.
/// </summary>
internal sealed class ActionTrial : IDisposable
{
    private readonly Configuration _configuration;
    private readonly TrialMode _mode;
    private readonly Action<string> _report;
    private readonly ActionRunner? _runner;
    private readonly bool _drivesPins, _playsSounds;
    private readonly PosixSignalRegistration[] _signals = [];

    /// <exception cref="InputException">The board is bad, or something that the actions need is missing.</exception>
    public ActionTrial(Configuration configuration, TrialMode mode, Hardware hardware, Action<string> report)
    {
        (_configuration, _mode, _report) = (configuration, mode, report);
        BoardProfile board = BoardProfiles.Load(configuration.Board ?? BoardProfiles.DefaultName);
        configuration.CheckPins(board);
        if (mode == TrialMode.DryRun)
        {
            return;
        }

        _drivesPins = configuration.Pins.Count > 0 && CanOpen(OpenGpio, "actions on pins");
        _playsSounds = configuration.Steps.OfType<PlayStep>().Any() && CanOpen(OpenSpeaker, "sounds");
        Configuration doable = _drivesPins ? configuration : configuration.WithoutPins();
        doable = _playsSounds ? doable : doable.Without<PlayStep>();
        if (mode == TrialMode.Recordings)
        {
            doable = doable with { Broker = doable.Broker?.ForTrial() };
        }

        Mute.Changed += isMuted => report(isMuted ? "muted" : "unmuted");

        // A signal still ends the program, which may be blocked on its input, but not with a pin left on.
        _runner = new ActionRunner(doable, OpenGpio, StartPlayer, Mute, report, hardware.Time);
        _signals = StopSignals.Register(_ => _runner.Dispose());

        GpioController OpenGpio() => hardware.OpenGpio(board.GpioChip);

        Player StartPlayer(Action<string> warn) => new(OpenSpeaker, reference: null, warn, hardware.Time);

        ISpeaker OpenSpeaker() => hardware.OpenSpeaker(configuration.Speaker ?? board.Speaker);
    }

    public MuteState Mute { get; } = new();

    /// <inheritdoc cref="ActionRunner.Perform"/>
    public bool Perform(Recognition heard, long? spokenAt = null)
    {
        foreach (Step step in _configuration.StepsFor(heard))
        {
            if (_runner is null && step.ExplainUnfilled(heard) is string fault)
            {
                _report($"{step.Place}: warning: {fault}");
            }
            else if (_runner is null || (step is PinStep && !_drivesPins) || (step is PlayStep && !_playsSounds))
            {
                string cause = heard.Kind == EventKind.Command ? heard.Text : EventJson.NameOf(heard);
                _report($"{cause}: would {step.Describe(heard)}");
            }
        }

        bool isFresh = _runner?.Perform(heard, spokenAt) ?? true;
        if (_mode == TrialMode.Recordings)
        {
            _runner?.CatchUpAsync().Wait();
        }

        return isFresh;
    }

    /// <summary>Waits for the actions to end, and returns whether all went well.</summary>
    public bool Finish()
    {
        _runner?.FinishAsync().Wait();
        return _runner is not { HasFailures: true };
    }

    public void Dispose()
    {
        _runner?.Dispose();
        Array.ForEach(_signals, signal => signal.Dispose());
    }

    private bool CanOpen(Func<IDisposable> open, string actions)
    {
        try
        {
            open().Dispose();
            return true;
        }
        catch (Exception fault) when (fault is InputException or SoundCardException)
        {
            _report($"warning: {actions} are only described: {fault.Message}");
            return false;
        }
    }
}
