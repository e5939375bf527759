using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Boards;
using Earshot.Host.Capture;

namespace Earshot.Host.Commands;

/// <summary><c>earshot devices</c>: what <c>listen</c> can use on this machine, and why not if it cannot.</summary>
internal sealed class DevicesCommand : Command
{
    private readonly TextWriter _output;

    public DevicesCommand(Terminal terminal)
        : base("devices", "List the capture devices, GPIO chips, SPI devices and board profiles found here")
    {
        _output = terminal.Output;
        SetAction(_ => Run());
    }

    private static (string, string)[] Microphones()
    {
        try
        {
            string? forbidden = CaptureDevices.AreForbidden() ? DeviceFile.ExplainForbidden("audio") : null;
            return [.. CaptureDevices.All().Select(device => (device.Name, forbidden ?? device.Description))];
        }
        catch (InputException noLibrary)
        {
            return [("none", noLibrary.Message)];
        }
    }

    private static (string, string) DescribeChip(GpioChip chip) =>
        (chip.Name, chip.IsHeader ? $"{chip.Label}, the header" : chip.Label ?? DeviceFile.ExplainForbidden("gpio"));

    private static (string, string) DescribeSpi(string path) =>
        (Path.GetFileName(path), DeviceFile.IsForbidden(path) ? DeviceFile.ExplainForbidden("spi") : "");

    private static (string, string) DescribeBoard(string name) => (name, BoardProfiles.Load(name).Description ?? "");

    private int Run()
    {
        Print("Capture devices, for --device", Microphones());
        Print("GPIO chips", [.. GpioChip.FindAll().Select(DescribeChip)]);
        Print("SPI devices", [.. SpiBuses.FindAll().Select(DescribeSpi)]);
        Print("Board profiles, for --board", [.. BoardProfiles.BuiltInNames.Select(DescribeBoard)]);
        return ExitCode.Done;
    }

    private void Print(string heading, (string Name, string Description)[] rows)
    {
        _output.WriteLine($"{heading}:");
        rows = rows is [] ? [("none", "")] : rows;
        int width = rows.Max(row => row.Name.Length);
        foreach ((string name, string description) in rows)
        {
            _output.WriteLine($"  {name.PadRight(width)}  {description}".TrimEnd());
        }
    }
}
