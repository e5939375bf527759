using Earshot.CommandLine;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary><c>earshot devices</c>: what <c>listen</c> can use on this machine, and why not if it cannot.</summary>
internal sealed class DevicesCommand : CommandWithExamples
{
    private readonly TextWriter _output;

    public DevicesCommand(Terminal terminal)
        : base("devices", "List the capture devices, GPIO chips, SPI devices and board profiles found here", "")
    {
        _output = terminal.Output;
        SetAction(_ => Run());
    }

    private static Row[] Microphones()
    {
        try
        {
            string? forbidden = CaptureDevices.AreForbidden() ? DeviceFile.ExplainForbidden("audio") : null;
            return [.. CaptureDevices.All().Select(device => new Row(device.Name, forbidden ?? device.Description))];
        }
        catch (InputException noLibrary)
        {
            return [new("none", noLibrary.Message)];
        }
    }

    private static Row DescribeChip(GpioChip chip) => new(
        chip.Name, chip.IsHeader ? $"{chip.Label}, the header" : chip.Label ?? DeviceFile.ExplainForbidden("gpio"));

    private static Row DescribeSpi(string path) =>
        new(Path.GetFileName(path), DeviceFile.IsForbidden(path) ? DeviceFile.ExplainForbidden("spi") : "");

    private static Row DescribeBoard(string name) => new(name, BoardProfiles.Load(name).Description ?? "");

    private int Run()
    {
        Print("Capture devices, for --device", Microphones());
        Print("GPIO chips", [.. GpioChip.FindAll().Select(DescribeChip)]);
        Print("SPI devices", [.. SpiBuses.FindAll().Select(DescribeSpi)]);
        Print("Board profiles, for --board", [.. BoardProfiles.BuiltInNames.Select(DescribeBoard)]);
        return ExitCode.Done;
    }

    private void Print(string heading, Row[] rows)
    {
        _output.WriteLine($"{heading}:");
        rows = rows is [] ? [new("none", "")] : rows;
        int width = rows.Max(row => row.Name.Length);
        foreach ((string name, string description) in rows)
        {
            _output.WriteLine($"  {name.PadRight(width)}  {description}".TrimEnd());
        }
    }

    private sealed record Row(string Name, string Description);
}
