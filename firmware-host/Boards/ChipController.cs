using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.InteropServices;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>The controller of one of the kernel's GPIO chips, through whichever libgpiod is installed.</summary>
internal sealed class ChipController(GpioChip chip) : GpioController(CreateDriver(chip))
{
    public GpioChip Chip => chip;

    // The two versions of libgpiod share no interface, and their files are numbered one higher.
    private static GpioDriver CreateDriver(GpioChip chip) =>
        NativeLibrary.TryLoad("libgpiod.so.3", out _) ? new LibGpiodV2Driver(chip.Number)
        : NativeLibrary.TryLoad("libgpiod.so.2", out _) ? new CheckedLibGpiodDriver(chip.Number)
        : throw new InputException("pins need libgpiod, which is not installed; run \"sudo apt install gpiod\"");
}
