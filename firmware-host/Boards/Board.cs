using System.Device.Gpio;
using System.Device.Spi;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>
/// A board's button and lights at work. They run on a timer, so they answer even while the recognizer is busy or the
/// microphone is away. Any thread may call. Disposing of it turns the lights off and releases the pins.
/// </summary>
internal sealed class Board : IDisposable
{
    /// <summary>Longer than a contact bounces, and short enough that two ticks fit into the briefest tap.</summary>
    internal static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>How long a result is shown, unless speech starts again.</summary>
    internal static readonly TimeSpan ResultDuration = TimeSpan.FromSeconds(1);

    private const string LedFailure = "the LEDs cannot be set";

    private readonly Lock _lock = new();
    private readonly List<IStatusLight> _lights = [];
    private readonly HashSet<string> _failures = [];
    private readonly Action<string> _report;
    private readonly TimeProvider _time;
    private readonly GpioController? _gpio;
    private readonly Button? _button;
    private readonly ITimer? _timer;

    private Status _activity = Status.NoMicrophone;
    private (Status Status, long Since)? _result;
    private (Status Status, long Since) _shown;
    private volatile bool _isInviting;
    private bool _isDisposed;

    /// <exception cref="InputException">Some of the hardware cannot be had. The rest has been released.</exception>
    public Board(BoardProfile profile, Hardware hardware, Action<string> report)
    {
        _report = report;
        _time = hardware.Time;
        _shown = (_activity, _time.GetTimestamp());
        ButtonMode = profile.Button?.Mode ?? ButtonMode.None;
        try
        {
            if (profile.Button is ButtonSettings button)
            {
                _gpio = hardware.OpenGpio(profile.GpioChip);
                _button = new Button(_gpio, button);
                Mute.Hold(_button.IsPressed);
            }

            if (profile.Led is LedSettings led)
            {
                _gpio ??= hardware.OpenGpio(profile.GpioChip);
                _lights.Add(new PlainLed(_gpio, led));
            }

            if (profile.Apa102 is Apa102Settings chain)
            {
                var bus = new SpiConnectionSettings(chain.Bus, chain.ChipSelect) { ClockFrequency = chain.ClockHz };
                _lights.Add(new Apa102Leds(hardware.OpenSpi(bus), chain));
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        Mute.Changed += isMuted => report(isMuted ? "muted" : "unmuted");
        if (_button is not null || _lights.Count > 0)
        {
            _timer = _time.CreateTimer(_ => Tick(), state: null, TimeSpan.Zero, TickInterval);
        }
    }

    public ButtonMode ButtonMode { get; }

    public MuteState Mute { get; } = new();

    /// <summary>The push-to-talk button is held. It never waits.</summary>
    public bool IsInviting => _isInviting;

    /// <summary>Shows what the recognizer is doing: no microphone, idle, awake or hearing.</summary>
    public void ShowActivity(Status activity)
    {
        lock (_lock)
        {
            if (activity != _activity)
            {
                _activity = activity;
                _result = activity is Status.Idle or Status.Awake ? _result : null;
                UpdateLights();
            }
        }
    }

    public void ShowResult(bool accepted)
    {
        lock (_lock)
        {
            _result = (accepted ? Status.Accepted : Status.Rejected, _time.GetTimestamp());
            UpdateLights();
        }
    }

    public void Dispose()
    {
        _timer?.Dispose();
        lock (_lock)
        {
            _isDisposed = true;
            foreach (IStatusLight light in _lights)
            {
                Attempt(static light => light.Dispose(), light, LedFailure);
            }

            _lights.Clear();
            _gpio?.Dispose();
        }
    }

    private void Tick()
    {
        lock (_lock)
        {
            if (!_isDisposed)
            {
                PollButton();
                UpdateLights();
            }
        }
    }

    private void PollButton()
    {
        if (_button is null)
        {
            return;
        }

        bool wasPressed = _button.IsPressed;
        bool works = Attempt(static button => button.Poll(), _button, "the button cannot be read");
        if (ButtonMode == ButtonMode.PushToTalk)
        {
            _isInviting = works && _button.IsPressed;
            return;
        }

        // Without its button, the user could not mute the board, so it mutes itself.
        Mute.Hold(!works || (ButtonMode == ButtonMode.MuteSwitch && _button.IsPressed));
        if (ButtonMode == ButtonMode.Mute && _button.IsPressed && !wasPressed)
        {
            Mute.Toggle();
        }
    }

    private void UpdateLights()
    {
        Status status = CurrentStatus();
        if (status != _shown.Status)
        {
            _shown = (status, _time.GetTimestamp());
        }

        TimeSpan age = _time.GetElapsedTime(_shown.Since);
        foreach (IStatusLight light in _lights)
        {
            Attempt(static call => call.light.Show(call.status, call.age), (light, status, age), LedFailure);
        }
    }

    private Status CurrentStatus() => (Mute.IsMuted, _isInviting) switch
    {
        (true, _) => Status.Muted,
        _ when _activity == Status.NoMicrophone => Status.NoMicrophone,
        _ when _result is var (result, since) && _time.GetElapsedTime(since) < ResultDuration => result,
        (_, true) => Status.Hearing,
        _ => _activity,
    };

    // A failed lamp is no reason to stop listening. The work takes an argument, so that a tick allocates nothing.
    private bool Attempt<T>(Action<T> work, T argument, string failure)
    {
        try
        {
            work(argument);
            return true;
        }
        catch (IOException fault)
        {
            if (_failures.Add(failure))
            {
                _report($"warning: {failure} ({PinClaims.CauseOf(fault)}); check the wiring and the board profile");
            }

            return false;
        }
    }
}
