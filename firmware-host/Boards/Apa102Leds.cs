using System.Device.Spi;
using System.Drawing;
using Iot.Device.Apa102;

namespace Earshot.Host.Boards;

/// <summary>A chain of APA102 LEDs, all in the colour of the state. It owns the SPI device.</summary>
internal sealed class Apa102Leds(SpiDevice spi, Apa102Settings settings) : IStatusLight
{
    /// <summary>The binding ends a frame with 32 clock pulses, and each carries the data past two LEDs.</summary>
    public const int MaxCount = 64;

    /// <summary>The LEDs have 31 steps of brightness, which the binding takes from the top bits of alpha.</summary>
    private readonly int _alpha = (int)Math.Ceiling(settings.Brightness * 31) << 3;

    private readonly Apa102 _leds = new(spi, settings.Count);
    private int? _shownRgb;

    // Idle and muted last for hours, perhaps beside a driver at night, so they are dim.
    public void Show(Status status, TimeSpan age) => Fill(status switch
    {
        Status.NoMicrophone => age.Milliseconds < 500 ? 0x800080 : 0,
        Status.Idle => 0x000020,
        Status.Awake => 0xFFFFFF,
        Status.Hearing => 0x00A0FF,
        Status.Accepted => 0x00FF00,
        Status.Rejected => 0xFF6000,
        _ => 0x400000,
    });

    public void Dispose()
    {
        using (_leds)
        {
            Fill(0);
        }
    }

    private void Fill(int rgb)
    {
        if (rgb != _shownRgb)
        {
            _leds.Pixels.Fill(Color.FromArgb(_alpha << 24 | rgb));
            _leds.Flush();
            _shownRgb = rgb;
        }
    }
}
