using System.Device.Gpio;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>
/// Opens the board's pins. <c>new GpioController()</c> would not do: on a Pi 5 it tries only libgpiod 1, and on the
/// others it writes to the registers behind the kernel's back, so that two programs can drive one pin.
/// </summary>
internal static class GpioChips
{
    /// <summary>Opens the chip with this label or name; for null, that of a Raspberry Pi's header.</summary>
    /// <exception cref="InputException">The chip, libgpiod or the permission is missing.</exception>
    public static GpioController Open(string? name)
    {
        GpioChip chip = Choose(GpioChip.FindAll(), name);
        return InputException.Guard($"/dev/{chip.Name}", () => new ChipController(chip));
    }

    internal static GpioChip Choose(GpioChip[] chips, string? name)
    {
        if (chips.Length == 0)
        {
            throw new InputException(
                "this machine has no GPIO chip (/dev/gpiochip*); "
                + "run this on the board, or with --board pc and no [pins] in the configuration");
        }

        GpioChip? chosen =
            Array.Find(chips, chip => name is null ? chip.IsHeader : name == chip.Label || name == chip.Name);
        if (chosen?.Label is not null)
        {
            return chosen;
        }

        if ((chosen ?? Array.Find(chips, chip => chip.Label is null)) is GpioChip denied)
        {
            throw new InputException($"/dev/{denied.Name}: {DeviceFile.ExplainForbidden("gpio")}");
        }

        string cause = name is null ? "no GPIO chip is a Raspberry Pi's header" : $"there is no GPIO chip \"{name}\"";
        string labels = string.Join(", ", chips.Select(chip => chip.Label));
        throw new InputException($"{cause}; set gpio_chip in a board profile to one of: {labels}");
    }
}
