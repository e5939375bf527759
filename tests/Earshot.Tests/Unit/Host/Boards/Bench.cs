using System.Device.Gpio;
using Earshot.Host;
using Iot.Device.Gpio;

namespace Earshot.Tests.Unit.Host.Boards;

/// <summary>A pin header and an SPI bus with nothing but a test behind them.</summary>
internal sealed class Bench
{
    private readonly Dictionary<int, PinMode> _modes = [];
    private readonly Dictionary<int, PinValue> _driven = [];

    /// <summary>Levels that something outside forces on pins. A pin without one follows its pull.</summary>
    public Dictionary<int, PinValue> Forced { get; } = [];

    /// <summary>Pins that another program has, or that have stopped working.</summary>
    public HashSet<int> Failing { get; } = [];

    public List<(int Pin, PinValue Level)> Writes { get; } = [];

    public RecordingSpi? Spi { get; private set; }

    /// <summary>The pins that are held now, and how.</summary>
    public IReadOnlyDictionary<int, PinMode> Modes => _modes;

    public Hardware Hardware => new()
    {
        OpenGpio = _ => new GpioController(new Driver(this)),
        OpenSpi = settings => Spi = new RecordingSpi(settings),
    };

    public bool IsHigh(int pin) => _driven.GetValueOrDefault(pin) == PinValue.High;

    /// <summary>A controller on which the profile's pins are other pins of this header.</summary>
    public VirtualGpioController Renumbered(params (int Virtual, int Real)[] pins)
    {
        var header = new GpioController(new Driver(this));
        return new VirtualGpioController(pins.ToDictionary(pin => pin.Virtual, pin => header.OpenPin(pin.Real)));
    }

    private sealed class Driver(Bench bench) : GpioDriver
    {
        protected override int PinCount => 28;

        protected override void OpenPin(int pinNumber) => bench._modes.Add(Working(pinNumber), PinMode.Input);

        protected override void ClosePin(int pinNumber) => bench._modes.Remove(pinNumber);

        protected override void SetPinMode(int pinNumber, PinMode mode) => bench._modes[pinNumber] = mode;

        protected override PinMode GetPinMode(int pinNumber) => bench._modes[pinNumber];

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinValue Read(int pinNumber) =>
            bench.Forced.GetValueOrDefault(Working(pinNumber), GetPinMode(pinNumber) == PinMode.InputPullUp);

        protected override void Write(int pinNumber, PinValue value)
        {
            bench._driven[Working(pinNumber)] = value;
            bench.Writes.Add((pinNumber, value));
        }

        protected override WaitForEventResult WaitForEvent(
            int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
            throw new NotSupportedException();

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
            throw new NotSupportedException();

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            throw new NotSupportedException();

        private int Working(int pin) => bench.Failing.Contains(pin) ? throw new IOException("Device is busy.") : pin;
    }
}
