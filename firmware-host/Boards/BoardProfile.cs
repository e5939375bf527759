using System.Device.Gpio;
using Earshot.Audio;
using Earshot.Host.Capture;
using Earshot.Host.Toml;

namespace Earshot.Host.Boards;

/// <summary>What a board has, and where. Each part is null if the board lacks it or leaves it to the default.</summary>
internal sealed record BoardProfile
{
    /// <summary>No GPIO chip has more lines.</summary>
    public const int HighestPin = 511;

    /// <summary>A Pi's chip has more lines, but they are wired to its Wi-Fi, Bluetooth and SD card.</summary>
    private const int HighestHeaderPin = 27;

    /// <summary>A built-in profile's name, or a file's path.</summary>
    public required string Name { get; init; }

    public string? Description { get; init; }

    public string? Device { get; init; }

    public int? Channel { get; init; }

    public EchoSettings? Echo { get; init; }

    /// <summary>The ALSA playback device.</summary>
    public string? Speaker { get; init; }

    public string? GpioChip { get; init; }

    public ButtonSettings? Button { get; init; }

    public LedSettings? Led { get; init; }

    public Apa102Settings? Apa102 { get; init; }

    /// <summary>The pins that drivers use, each with its purpose. A Pi would let a program take them away.</summary>
    public required IReadOnlyDictionary<int, string> Reserved { get; init; }

    public static BoardProfile Read(string name, TomlTable top)
    {
        TomlTable? microphone = top.Table("microphone"), button = top.Table("button"), led = top.Table("led");
        var profile = new BoardProfile
        {
            Name = name,
            Description = top.Text("description"),
            GpioChip = top.Text("gpio_chip"),
            Device = microphone?.Text("device"),
            Channel = microphone?.Integer("channel", 1, AudioFormat.MaxChannels),
            Echo = microphone is null ? null : EchoSettings.Read(microphone),
            Speaker = top.Table("speaker")?.Text("device"),
            Reserved = top.Table("reserved") is TomlTable reserved ? ReadReserved(reserved) : [],
            Apa102 = top.Table("apa102") is TomlTable chain ? ReadApa102(chain) : null,
        };

        if (profile.Echo?.Channels?.Contains(profile.Channel) is true)
        {
            microphone!.Refuse("channel", $"channel {profile.Channel} is the echo channel too; name the microphone's");
        }

        if (button is not null)
        {
            profile = profile with { Button = ReadButton(button, profile) };
        }

        if (led is not null)
        {
            profile = profile with { Led = ReadLed(led, profile) };
        }

        return profile;
    }

    /// <summary>Null if the pin is there and free, and otherwise "cause; cure".</summary>
    public string? ExplainUnusable(int pin)
    {
        if (GpioChip is null && pin > HighestHeaderPin)
        {
            return $"a Raspberry Pi's header has GPIO 0 to {HighestHeaderPin}, not {pin}; "
                + "give the GPIO number and not the pin's position, or name the chip with gpio_chip in a board profile";
        }

        return UseOf(pin) is string use ? $"GPIO {pin} is the {use} of the board {Name}; use another pin" : null;
    }

    private string? UseOf(int pin) =>
        pin == Button?.Pin ? "button" : pin == Led?.Pin ? "LED" : Reserved.GetValueOrDefault(pin);

    private static ButtonSettings? ReadButton(TomlTable table, BoardProfile profile)
    {
        ButtonMode mode = table.Choice("mode", ButtonSettings.Modes) ?? ButtonMode.Mute;
        PinValue pressed = ReadLevel(table, "pressed") ?? PinValue.Low;
        bool hasResistor = table.Flag("external_resistor") ?? false;
        return ReadFreePin(table, profile) is int pin && mode != ButtonMode.None
            ? new ButtonSettings(pin, mode, pressed, hasResistor)
            : null;
    }

    private static LedSettings? ReadLed(TomlTable table, BoardProfile profile)
    {
        PinValue lit = ReadLevel(table, "lit") ?? PinValue.High;
        return ReadFreePin(table, profile) is int pin ? new LedSettings(pin, lit) : null;
    }

    private static Apa102Settings ReadApa102(TomlTable table)
    {
        table.Require("count");
        return new Apa102Settings(
            table.Integer("count", 1, Apa102Leds.MaxCount) ?? 1,
            table.Integer("bus", 0, 10) ?? 0,
            table.Integer("chip_select", 0, 3) ?? 0,
            table.Integer("clock_hz", 10_000, 32_000_000) ?? 1_000_000,
            table.Number("brightness", 0, 1) ?? 0.25);
    }

    private static Dictionary<int, string> ReadReserved(TomlTable table)
    {
        Dictionary<int, string> purposes = [];
        foreach (string key in table.Keys)
        {
            string purpose = table.Text(key) ?? "driver";
            if (int.TryParse(key, out int pin) && pin is >= 0 and <= HighestPin)
            {
                purposes[pin] = purpose;
            }
            else
            {
                table.Refuse(key, $"{key} is no GPIO number; write the number first, as in 18 = \"I2S clock\"");
            }
        }

        return purposes;
    }

    private static int? ReadFreePin(TomlTable table, BoardProfile profile)
    {
        table.Require("pin");
        int? pin = table.Integer("pin", 0, HighestPin);
        if (pin is not null && profile.ExplainUnusable(pin.Value) is string fault)
        {
            table.Refuse("pin", fault);
        }

        return pin;
    }

    private static PinValue? ReadLevel(TomlTable table, string key) =>
        table.Choice(key, ("low", PinValue.Low), ("high", PinValue.High));
}
