using Earshot.Host.Boards;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Pins;

/// <summary>An output, from the table <c>[pins]</c>.</summary>
/// <param name="Name">What actions call it.</param>
/// <param name="Number">Its line on the GPIO chip: the BCM number on a Raspberry Pi.</param>
/// <param name="ActiveLow">A low level means on.</param>
/// <param name="StartsOn">Its state until the first command.</param>
/// <param name="Place">Where its number is written.</param>
internal sealed record PinSettings(string Name, int Number, bool ActiveLow, bool StartsOn, Place Place)
{
    private const int BadNumber = -1;

    public static List<PinSettings> ReadAll(TomlTable pins)
    {
        var all = new List<PinSettings>();
        foreach (string name in pins.Keys)
        {
            // A pin with a fault still counts as named, so that its actions are not refused as well.
            TomlTable? table = pins.Table(name, $"a table, as in {name} = {{ gpio = 12 }}");
            table?.Require("gpio");
            var pin = new PinSettings(
                name,
                table?.Integer("gpio", 0, BoardProfile.HighestPin) ?? BadNumber,
                table?.Flag("active_low") ?? false,
                table is not null && (ReadState(table, "initial") ?? false),
                table?.PlaceOf("gpio") ?? pins.PlaceOf(name));
            if (pin.Number != BadNumber && all.Find(other => other.Number == pin.Number) is PinSettings twin)
            {
                table!.Refuse("gpio", $"GPIO {pin.Number} is already the pin {twin.Name}; give each pin one name");
            }

            all.Add(pin);
        }

        return all;
    }

    /// <summary>True for on.</summary>
    public static bool? ReadState(TomlTable table, string key) => table.Choice(key, ("on", true), ("off", false));

    public override string ToString() => $"{Name} (GPIO {Number})";
}
