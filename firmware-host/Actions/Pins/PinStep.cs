using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Pins;

/// <summary>An action on a pin.</summary>
internal abstract record PinStep(PinSettings Pin, Place Place) : Step(Place)
{
    /// <summary>Null if the pin is unknown.</summary>
    public static PinStep? Read(TomlTable table, string verb, IReadOnlyList<PinSettings> pins)
    {
        PinSettings? pin = FindPin(table, verb, pins);
        Place place = table.PlaceOf(verb);
        switch (verb)
        {
            case "set":
                table.Require("to");
                bool on = PinSettings.ReadState(table, "to") ?? false;
                return pin is null ? null : new Set(pin, on, place);
            case "pulse":
                table.Require("seconds");
                double seconds = table.Number("seconds", 0.01, TimeSpan.SecondsPerDay) ?? 0;
                return pin is null ? null : new Pulse(pin, TimeSpan.FromSeconds(seconds), place);
            default:
                return pin is null ? null : new Toggle(pin, place);
        }
    }

    public abstract void ApplyTo(OutputPin pin);

    private static PinSettings? FindPin(TomlTable table, string verb, IReadOnlyList<PinSettings> pins)
    {
        if (table.Text(verb, "the name of a pin from [pins], in double quotes") is not string name)
        {
            return null;
        }

        PinSettings? found = pins.FirstOrDefault(pin => TomlNode.Fold(pin.Name) == TomlNode.Fold(name));
        if (found is null)
        {
            string advice = Spelling.Nearest(name, [.. pins.Select(pin => pin.Name)]) is string meant
                ? $"did you mean {meant}?"
                : "name it under [pins], as in lamp = { gpio = 12 }";
            table.Refuse(verb, $"unknown pin \"{name}\"; {advice}");
        }

        return found;
    }

    private sealed record Set(PinSettings Pin, bool On, Place Place) : PinStep(Pin, Place)
    {
        public override void ApplyTo(OutputPin pin) => pin.Set(On);

        public override string Describe(Recognition heard) => $"set {Pin} to {(On ? "on" : "off")}";
    }

    private sealed record Toggle(PinSettings Pin, Place Place) : PinStep(Pin, Place)
    {
        public override void ApplyTo(OutputPin pin) => pin.Toggle();

        public override string Describe(Recognition heard) => $"toggle {Pin}";
    }

    private sealed record Pulse(PinSettings Pin, TimeSpan Length, Place Place) : PinStep(Pin, Place)
    {
        public override void ApplyTo(OutputPin pin) => pin.Pulse(Length);

        public override string Describe(Recognition heard) => $"pulse {Pin} for {Length.TotalSeconds} s";
    }
}
