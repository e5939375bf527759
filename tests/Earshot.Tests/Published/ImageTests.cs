using System.Xml.Linq;

namespace Earshot.Tests.Published;

/// <summary>The size and the protections of the published files, and that trimming took nothing they need.</summary>
public sealed class ImageTests
{
    [Fact]
    public void The_ARM64_program_is_at_most_15_MB() =>
        Assert.InRange(new FileInfo(Inputs.Arm64Program).Length, 1, 15_000_000);

    [Fact]
    public void Both_programs_are_position_independent_with_read_only_relocations_and_no_executable_stack() =>
        Assert.All([Inputs.X64Program, Inputs.Arm64Program], program =>
        {
            string headers =
                Call.Process(["readelf", "--wide", "--file-header", "--segments", "--dynamic", program]).Output;

            Assert.All(
                [@"Type:\s+DYN\b", @"Flags:.*\bNOW\b.*\bPIE\b", @"\bGNU_RELRO\b", @"GNU_STACK .* RW +0"],
                protection => Assert.Matches(protection, headers));
        });

    [Fact]
    public void Only_data_is_left_out_by_hand_and_no_code_is_stubbed() => Assert.Equal(
        ["linker", "assembly", "resource"],
        XDocument.Load(Repository.PathOf("firmware-host/left-out.xml")).Descendants()
            .Select(element => element.Name.LocalName)
            .Distinct());

    [Theory]
    [InlineData("")]
    [InlineData("recognise")]
    [InlineData("recognize")]
    [InlineData("recognize --jsn a.wav")]
    [InlineData("recognize a.wav --threshold high")]
    [InlineData("recognize a.wav --model")]
    [InlineData("[suggest] recognise")]
    [InlineData("recognise --help")]
    [InlineData("--version recognise")]
    public void A_wrong_call_is_answered_as_by_the_untrimmed_program(string line)
    {
        string[] arguments = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(
            Call.Process([.. Call.Built("earshot"), .. arguments]), Call.Process([Inputs.X64Program, .. arguments]));
    }
}
