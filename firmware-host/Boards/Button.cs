using System.Device.Gpio;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>
/// A debounced button. It is polled. <c>GpioButton</c> follows edges: it does not know a
/// switch that was closed before the start, and it takes a press that bounces for a release.
/// </summary>
internal sealed class Button
{
    private readonly GpioController _gpio;
    private readonly ButtonSettings _settings;
    private bool _lastReading;

    /// <exception cref="InputException">The pin cannot be had.</exception>
    public Button(GpioController gpio, ButtonSettings settings)
    {
        _gpio = gpio;
        _settings = settings;
        PinMode pull = settings.Pressed == PinValue.Low ? PinMode.InputPullUp : PinMode.InputPullDown;
        gpio.ClaimInput(settings.Pin, settings.HasResistor ? PinMode.Input : pull);

        // A switch mutes until it has been seen to be open.
        IsPressed = _lastReading = settings.Mode == ButtonMode.MuteSwitch;
    }

    public bool IsPressed { get; private set; }

    /// <summary>A level counts when two polls in a row find it, which outlasts a bounce or a spike.</summary>
    /// <exception cref="IOException">The pin cannot be read.</exception>
    public void Poll()
    {
        bool reading = _gpio.Read(_settings.Pin) == _settings.Pressed;
        if (reading == _lastReading && reading != IsPressed)
        {
            IsPressed = reading;
        }

        _lastReading = reading;
    }
}
