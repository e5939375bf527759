namespace Earshot.Tests.Published;

public sealed class SizeTests
{
    [Fact]
    public void The_ARM64_program_is_at_most_8_MB() =>
        Assert.InRange(new FileInfo(Inputs.Arm64Program).Length, 1, 8_000_000);
}
