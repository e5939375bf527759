using System.Device.Gpio;

namespace Earshot.Tests.Unit.Host.Actions.Pins;

/// <summary>A chip of 28 lines that notes each change of level, and acts like the driver for libgpiod 1 or 2.</summary>
internal sealed class RecordingChip(int libgpiod = 2) : GpioDriver
{
    private readonly Dictionary<int, PinValue> _outputs = [];

    public List<string> Events { get; } = [];

    public bool IsBroken { get; set; }

    protected override int PinCount => 28;

    protected override void OpenPin(int pinNumber)
    {
        if (pinNumber >= PinCount)
        {
            throw new IOException("Invalid argument");
        }
    }

    protected override void ClosePin(int pinNumber) => Events.Add($"{pinNumber} released");

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => mode == PinMode.Output;

    protected override PinMode GetPinMode(int pinNumber) =>
        _outputs.ContainsKey(pinNumber) ? PinMode.Output : PinMode.Input;

    protected override void SetPinMode(int pinNumber, PinMode mode) =>
        Drive(pinNumber, _outputs.GetValueOrDefault(pinNumber, PinValue.Low));

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        if (libgpiod == 2)
        {
            SetPinMode(pinNumber, mode);
        }

        Drive(pinNumber, initialValue);
    }

    protected override void Write(int pinNumber, PinValue value)
    {
        if (libgpiod == 2 || _outputs.ContainsKey(pinNumber))
        {
            Drive(pinNumber, value);
        }
    }

    protected override PinValue Read(int pinNumber) => throw new NotSupportedException();

    protected override WaitForEventResult WaitForEvent(
        int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException();

    private void Drive(int pin, PinValue level)
    {
        if (IsBroken)
        {
            throw new IOException("No such device");
        }

        if (!_outputs.TryGetValue(pin, out PinValue old) || old != level)
        {
            _outputs[pin] = level;
            Events.Add($"{pin} {level}");
        }
    }
}
