using System.Device.Gpio;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Boards;
using Earshot.Text;

namespace Earshot.Host.Actions.Pins;

/// <summary>An open pin, in terms of on and off. The latest command wins over a pulse that is under way.</summary>
internal sealed class OutputPin : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Signal _isSteady = new(isSet: true);
    private readonly PinSettings _settings;
    private readonly GpioController _gpio;
    private readonly ActionLog _log;
    private readonly TimeProvider _time;
    private readonly ITimer _timer;
    private (long Start, TimeSpan Length) _pulse;
    private bool _isOn;

    /// <exception cref="InputException">The pin does not exist, or something else has it.</exception>
    public OutputPin(PinSettings settings, GpioController gpio, ActionLog log, TimeProvider time)
    {
        (_settings, _gpio, _log, _time, _isOn) = (settings, gpio, log, time, settings.StartsOn);
        try
        {
            gpio.ClaimOutput(settings.Number, Level);
        }
        catch (InputException fault)
        {
            throw new InputException($"{settings.Place}: {fault.Message}", fault);
        }

        _timer = time.CreateTimer(_ => EndPulse(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public PinSettings Settings => _settings;

    public Task PulseEnded => _isSteady.WhenSet;

    private PinValue Level => _isOn != _settings.ActiveLow;

    private TimeSpan PulseLeft => _isSteady.IsSet ? TimeSpan.Zero : _pulse.Length - _time.GetElapsedTime(_pulse.Start);

    public void Set(bool on)
    {
        lock (_lock)
        {
            Write(on);
            _isSteady.IsSet = true;
        }
    }

    public void Toggle()
    {
        lock (_lock)
        {
            Set(!_isOn);
        }
    }

    /// <summary>On now, and off after this long. Pulses that overlap merge into one.</summary>
    public void Pulse(TimeSpan length)
    {
        lock (_lock)
        {
            if (length > PulseLeft)
            {
                Write(on: true);
                _pulse = (_time.GetTimestamp(), length);
                _isSteady.IsSet = false;
                _timer.Change(length, Timeout.InfiniteTimeSpan);
            }
        }
    }

    /// <summary>Turns it off. The controller's owner releases it.</summary>
    public void Dispose()
    {
        Set(on: false);
        _timer.Dispose();
    }

    // A timer may fire early, or for a pulse that a command has since ended or lengthened.
    private void EndPulse()
    {
        lock (_lock)
        {
            if (PulseLeft is { Ticks: > 0 } left)
            {
                _timer.Change(left, Timeout.InfiniteTimeSpan);
            }
            else if (!_isSteady.IsSet)
            {
                Set(on: false);
            }
        }
    }

    private void Write(bool on)
    {
        _isOn = on;
        try
        {
            _gpio.Write(_settings.Number, Level);
        }
        catch (IOException fault)
        {
            _log.Fail(
                _settings.Place, $"{_settings} could not be switched ({PinClaims.CauseOf(fault)}); check its chip");
        }
    }
}
