namespace Earshot.Tests.Published;

/// <summary>What the published file holds, and that nothing needed is among what it leaves out.</summary>
public sealed class ImageTests
{
    [Fact]
    public void The_ARM64_program_is_at_most_8_MB() =>
        Assert.InRange(new FileInfo(Inputs.Arm64Program).Length, 1, 8_000_000);

    [Fact]
    public void Neither_program_has_tables_to_unpack_or_relocate_when_it_starts() => Assert.All(
        [Inputs.X64Program, Inputs.Arm64Program],
        program =>
        {
            string headers = Call.Process(["readelf", "--file-header", "--sections", program]).Succeeded().Output;

            Assert.Matches(@"\bEXEC\b", headers);
            Assert.DoesNotContain(".hydrated", headers, StringComparison.Ordinal);
        });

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
