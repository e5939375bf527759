namespace Earshot.Tests.Published;

/// <summary>A closed stream's number is free in the native program, and taken by the runtime in the tool.</summary>
public sealed class ClosedStreamTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_stream_that_is_closed_from_the_start_is_named(bool isNative)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux.");
        string[] program = isNative ? [Inputs.X64Program] : Call.Built("earshot");
        Call Run(string redirection, string file) =>
            Call.Process(["timeout", "120", "sh", "-c", $"\"$@\" {redirection}", "-", .. program, "recognize", file]);

        Run(">&-", Inputs.DrivePath).Refused(1, "standard output: it is closed");
        Run("<&-", "-").Refused(1, "standard input: it is closed");
        Assert.Equal(Inputs.DriveWords.Length, Run("2>&- <&-", Inputs.DrivePath).Succeeded().OutputLines.Length);
    }
}
