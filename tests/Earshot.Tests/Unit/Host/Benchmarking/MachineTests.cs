using Earshot.Host.Benchmarking;

namespace Earshot.Tests.Unit.Host.Benchmarking;

public sealed class MachineTests
{
    [Theory]
    [InlineData("model\t\t: 1\nmodel name\t: AMD EPYC\n", "AMD EPYC")]
    [InlineData("CPU implementer\t: 0x41\nCPU part\t: 0xd03\n\nModel\t\t: Pi Zero 2 W\n", "Cortex-A53 (Pi Zero 2 W)")]
    [InlineData("CPU implementer\t: 0x51\nCPU part\t: 0x801\n", "ARM implementer 0x51 part 0x801")]
    [InlineData("", null)]
    public void The_processor_is_named(string cpuInfo, string? name) =>
        Assert.Equal(name, Machine.ProcessorIn(cpuInfo));
}
