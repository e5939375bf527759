using System.Globalization;
using System.Runtime.InteropServices;

namespace Earshot.Host.Benchmarking;

/// <summary>What Linux and the runtime say of this machine. What they do not say is null.</summary>
internal static class Machine
{
    public static string Architecture => RuntimeInformation.ProcessArchitecture switch
    {
        System.Runtime.InteropServices.Architecture.X64 => "x64",
        System.Runtime.InteropServices.Architecture.Arm64 => "arm64",
        _ => "other",
    };

    public static string? Processor() => ProcessorIn(DeviceFile.ReadOrEmpty("/proc/cpuinfo"));

    /// <summary>An ARM64 kernel gives its cores' maker and part as numbers, and may name the board.</summary>
    public static string? ProcessorIn(string cpuInfo)
    {
        string? core = (Field(cpuInfo, "CPU implementer"), Field(cpuInfo, "CPU part")) switch
        {
            (null, _) or (_, null) => Field(cpuInfo, "model name"),
            ("0x41", "0xd03") => "Cortex-A53",
            ("0x41", "0xd05") => "Cortex-A55",
            ("0x41", "0xd08") => "Cortex-A72",
            ("0x41", "0xd0b") => "Cortex-A76",
            (string maker, string part) => $"ARM implementer {maker} part {part}",
        };
        return Field(cpuInfo, "Model") is string board ? $"{core} ({board})".TrimStart() : core;
    }

    /// <summary>The most that has been resident so far.</summary>
    public static long? PeakMemoryBytes() =>
        Field(DeviceFile.ReadOrEmpty("/proc/self/status"), "VmHWM") is [.. string digits, ' ', 'k', 'B']
            ? 1024 * long.Parse(digits, CultureInfo.InvariantCulture)
            : null;

    private static string? Field(string text, string name)
    {
        foreach (string line in text.Split('\n'))
        {
            if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [string key, string value] && key == name)
            {
                return value;
            }
        }

        return null;
    }
}
