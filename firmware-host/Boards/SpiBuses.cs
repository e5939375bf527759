using System.Device.Spi;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>Finds and opens SPI devices.</summary>
internal static class SpiBuses
{
    public static string[] FindAll() => [.. Directory.EnumerateFiles("/dev", "spidev*").Order(StringComparer.Ordinal)];

    /// <summary>Checks the device now, because <see cref="SpiDevice"/> opens it only at the first write.</summary>
    /// <exception cref="InputException">The bus is off, or the permission is missing.</exception>
    public static SpiDevice Open(SpiConnectionSettings settings)
    {
        string path = $"/dev/spidev{settings.BusId}.{settings.ChipSelectLine}";
        if (!File.Exists(path))
        {
            string line = settings.BusId == 0 ? "dtparam=spi=on" : $"dtoverlay=spi{settings.BusId}-2cs";
            throw new InputException(
                $"{path}: the LEDs' SPI bus is off; add {line} to /boot/firmware/config.txt and reboot");
        }

        return DeviceFile.IsForbidden(path)
            ? throw new InputException($"{path}: {DeviceFile.ExplainForbidden("spi")}")
            : SpiDevice.Create(settings);
    }
}
