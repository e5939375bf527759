using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.InteropServices;

namespace Earshot.Host.Boards;

/// <summary>The driver for libgpiod 1, with the failures of its writes, whose result it discards.</summary>
internal sealed class CheckedLibGpiodDriver(int chipNumber) : LibGpiodDriver(chipNumber)
{
    /// <summary>Writes to the others always fail: they only tell the controller what level to start with.</summary>
    private readonly HashSet<int> _requested = [];

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        base.SetPinMode(pinNumber, mode, initialValue);
        _requested.Add(pinNumber);
    }

    protected override void ClosePin(int pinNumber)
    {
        _requested.Remove(pinNumber);
        base.ClosePin(pinNumber);
    }

    protected override void Write(int pinNumber, PinValue value)
    {
        Marshal.SetLastSystemError(0);
        base.Write(pinNumber, value);

        // The runtime may set errno too, and not every chip can read an output, so it takes both signs.
        if (Marshal.GetLastSystemError() is not 0 and int errno
            && _requested.Contains(pinNumber) && !HasLevel(pinNumber, value))
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(errno));
        }
    }

    private bool HasLevel(int pinNumber, PinValue value)
    {
        try
        {
            return Read(pinNumber) == value;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
