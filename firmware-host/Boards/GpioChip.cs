using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Earshot.Host.Boards;

/// <summary>One of the kernel's GPIO controllers.</summary>
/// <param name="Number">The N of <c>/dev/gpiochipN</c>, which differs between kernels.</param>
/// <param name="Label">What its driver calls it, or null if this user may not open it.</param>
internal sealed partial record GpioChip(int Number, string? Label)
{
    private const string Prefix = "gpiochip";

    // GPIO_GET_CHIPINFO_IOCTL of <linux/gpio.h> fills in a name, a label and the number of lines.
    private const uint GetInfoRequest = 0x8044B401;
    private const int TextLength = 32;
    private const int InfoLength = 2 * TextLength + sizeof(uint);

    // GPIO_V2_GET_LINEINFO_IOCTL takes a line's number after its name and its consumer, and fills in those.
    private const uint GetLineRequest = 0xC100B405;
    private const int LineInfoLength = 256;

    public int LineCount { get; private init; }

    public string Name => $"{Prefix}{Number}";

    /// <summary>It drives the 40-pin header: of a Pi 3 or Zero 2, a Pi 4, or a Pi 5.</summary>
    public bool IsHeader => Label is "pinctrl-bcm2835" or "pinctrl-bcm2711" or "pinctrl-rp1";

    /// <summary>Asks the kernel itself, so that chips are found where libgpiod is not installed.</summary>
    public static GpioChip[] FindAll(string folder = "/dev") => Directory.Exists(folder)
        ? [.. Directory.EnumerateFiles(folder, $"{Prefix}*").Select(Find).OfType<GpioChip>().OrderBy(c => c.Number)]
        : [];

    /// <summary>The label of whatever holds a line; null if nothing does, or the kernel does not tell.</summary>
    public string? FindConsumer(int line)
    {
        try
        {
            using SafeFileHandle chip = Open($"/dev/{Name}");
            Span<byte> info = stackalloc byte[LineInfoLength];
            MemoryMarshal.Write(info[(2 * TextLength)..], line);
            return Control(chip, GetLineRequest, info) == 0 && SecondText(info) is [_, ..] consumer ? consumer : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static SafeFileHandle Open(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);

    private static string SecondText(Span<byte> info) =>
        Encoding.UTF8.GetString(info.Slice(TextLength, TextLength).TrimEnd((byte)0));

    private static GpioChip? Find(string path)
    {
        // Raspberry Pi OS keeps a link under the number that the Pi 5's header used to have.
        var file = new FileInfo(path);
        if (file.LinkTarget is not null || !int.TryParse(file.Name.AsSpan(Prefix.Length), out int number))
        {
            return null;
        }

        try
        {
            using SafeFileHandle chip = Open(path);
            Span<byte> info = stackalloc byte[InfoLength];
            return Control(chip, GetInfoRequest, info) == 0
                ? new GpioChip(number, SecondText(info)) { LineCount = MemoryMarshal.Read<int>(info[^sizeof(uint)..]) }
                : null;
        }
        catch (UnauthorizedAccessException)
        {
            return new GpioChip(number, Label: null);
        }
        catch (IOException)
        {
            // A device file that has outlived its chip.
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(SafeFileHandle file, nuint request, Span<byte> argument);
}
