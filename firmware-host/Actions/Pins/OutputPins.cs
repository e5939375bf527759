using System.Device.Gpio;
using Earshot.CommandLine;
using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Pins;

/// <summary>A configuration's pins, which are opened and released together with their controller.</summary>
internal sealed class OutputPins : IDisposable
{
    private readonly Dictionary<int, OutputPin> _byNumber = [];
    private readonly GpioController _gpio;

    /// <exception cref="InputException">A pin cannot be opened. The others have been released.</exception>
    public OutputPins(IEnumerable<PinSettings> pins, GpioController gpio, ActionLog log, TimeProvider time)
    {
        _gpio = gpio;
        try
        {
            foreach (PinSettings pin in pins)
            {
                _byNumber.Add(pin.Number, new OutputPin(pin, gpio, log, time));
            }
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }
    }

    public Task PulsesEnded => Task.WhenAll(_byNumber.Values.Select(pin => pin.PulseEnded));

    public void Perform(PinStep step) => step.ApplyTo(_byNumber[step.Pin.Number]);

    public void Dispose()
    {
        foreach (OutputPin pin in _byNumber.Values)
        {
            pin.Dispose();
        }

        _gpio.Dispose();
    }
}
