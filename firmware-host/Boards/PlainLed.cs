using System.Device.Gpio;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>An LED on a pin, which has only rhythm to tell the states apart.</summary>
internal sealed class PlainLed : IStatusLight
{
    private readonly GpioController _gpio;
    private readonly LedSettings _settings;
    private bool _isLit;

    /// <exception cref="InputException">The pin cannot be had.</exception>
    public PlainLed(GpioController gpio, LedSettings settings)
    {
        _gpio = gpio;
        _settings = settings;
        gpio.ClaimOutput(settings.Pin, !settings.Lit);
    }

    public void Show(Status status, TimeSpan age)
    {
        long milliseconds = age.Ticks / TimeSpan.TicksPerMillisecond;
        Light(status switch
        {
            Status.NoMicrophone => milliseconds % 1000 < 500,
            Status.Idle => milliseconds % 3000 >= 2940,
            Status.Awake => milliseconds % 500 < 400,
            Status.Hearing or Status.Accepted => true,
            Status.Rejected => milliseconds % 200 >= 100,
            _ => false,
        });
    }

    public void Dispose() => Light(false);

    private void Light(bool isLit)
    {
        if (isLit != _isLit)
        {
            _gpio.Write(_settings.Pin, isLit ? _settings.Lit : !_settings.Lit);
            _isLit = isLit;
        }
    }
}
