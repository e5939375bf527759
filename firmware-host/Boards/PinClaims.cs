using System.Device.Gpio;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>Takes pins from the kernel. Disposing of the controller gives them back.</summary>
internal static class PinClaims
{
    /// <exception cref="InputException">The pin is taken, or the chip does not have it.</exception>
    public static void ClaimInput(this GpioController gpio, int pin, PinMode mode) => Claim(gpio, pin, () =>
    {
        if (!gpio.IsPinOpen(pin))
        {
            gpio.OpenPin(pin);
        }

        gpio.SetPinMode(pin, mode);
    });

    /// <summary>The pin has its level from the first moment: a brief low would click an active-low relay.</summary>
    /// <exception cref="InputException">The pin is taken, or the chip does not have it.</exception>
    public static void ClaimOutput(this GpioController gpio, int pin, PinValue level) => Claim(gpio, pin, () =>
    {
        if (!gpio.IsPinOpen(pin))
        {
            // The driver for libgpiod 2 sets direction and level together only on a write that goes straight to it.
            gpio.OpenPin(pin);
            gpio.Write([new PinValuePair(pin, level)]);
        }

        // The one for libgpiod 1 does so on a change of mode, with the level last given to the controller.
        gpio.Write(pin, level);
        gpio.SetPinMode(pin, PinMode.Output);
    });

    /// <summary>A driver's message without the dump of settings that libgpiod 2's driver adds.</summary>
    public static string CauseOf(Exception fault) => fault.Message.Split([", ", "\n"], 2, default)[0].TrimEnd('.');

    /// <summary>"cause; cure", from the label that a line's holder gave the kernel.</summary>
    internal static string ExplainHolder(string consumer, string processes = "/proc")
    {
        // The driver for libgpiod 2 gives its own name and the process's number, and the one for 1 the program's name.
        string program = consumer.Split('-') is ["C#", .., string id] && id.All(char.IsAsciiDigit)
            && DeviceFile.ReadOrEmpty($"{processes}/{id}/comm").Trim() is [_, ..] name
                ? name
                : consumer;
        return program == "earshot"
            ? "is held by another earshot; if that is the service, run \"sudo systemctl stop earshot\""
            : $"is held by {Printable.Of(program)}; stop that, or choose another pin";
    }

    private static void Claim(GpioController gpio, int pin, Action open)
    {
        try
        {
            open();
        }
        catch (Exception fault) when (fault is IOException or ArgumentException or InvalidOperationException)
        {
            string explanation = (gpio as ChipController)?.Chip switch
            {
                GpioChip chip when pin >= chip.LineCount =>
                    $"is not on {chip.Label}, which has {chip.LineCount} lines; choose another pin",
                GpioChip chip when chip.FindConsumer(pin) is string consumer => ExplainHolder(consumer),
                _ => $"cannot be had ({CauseOf(fault)}); "
                    + "stop the program that has it (\"gpioinfo\" names it), or choose another pin",
            };
            throw new InputException($"GPIO {pin} {explanation}", fault);
        }
    }
}
