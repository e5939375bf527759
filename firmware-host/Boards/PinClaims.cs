using System.Device.Gpio;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>Takes pins from the kernel. Disposing of the controller gives them back.</summary>
internal static class PinClaims
{
    /// <exception cref="InputException">The pin is taken, or the chip does not have it.</exception>
    public static void ClaimInput(this GpioController gpio, int pin, PinMode mode) => Claim(pin, () =>
    {
        if (!gpio.IsPinOpen(pin))
        {
            gpio.OpenPin(pin);
        }

        gpio.SetPinMode(pin, mode);
    });

    /// <summary>The pin has its level from the first moment: a brief low would click an active-low relay.</summary>
    /// <exception cref="InputException">The pin is taken, or the chip does not have it.</exception>
    public static void ClaimOutput(this GpioController gpio, int pin, PinValue level) => Claim(pin, () =>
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

    private static void Claim(int pin, Action open)
    {
        try
        {
            open();
        }
        catch (Exception fault) when (fault is IOException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                $"GPIO {pin} cannot be had ({fault.Message.ReplaceLineEndings(" ").TrimEnd('.')}); "
                + "stop the program that has it (\"gpioinfo\" names it), or choose another pin",
                fault);
        }
    }
}
