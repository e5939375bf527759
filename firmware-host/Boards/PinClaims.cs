using System.Device.Gpio;
using Earshot.CommandLine;

namespace Earshot.Host.Boards;

/// <summary>Takes pins from the kernel. Disposing of the controller gives them back.</summary>
internal static class PinClaims
{
    /// <exception cref="InputException">The pin is taken, or the chip does not have it.</exception>
    public static void Claim(this GpioController gpio, int pin, PinMode mode)
    {
        try
        {
            if (!gpio.IsPinOpen(pin))
            {
                gpio.OpenPin(pin);
            }

            gpio.SetPinMode(pin, mode);
        }
        catch (Exception fault) when (fault is IOException or InvalidOperationException)
        {
            throw new InputException(
                $"GPIO {pin} cannot be had ({fault.Message.ReplaceLineEndings(" ").TrimEnd('.')}); "
                + "stop the program that has it (\"gpioinfo\" names it), or choose another pin",
                fault);
        }
    }
}
