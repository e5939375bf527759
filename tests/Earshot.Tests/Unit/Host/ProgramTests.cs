namespace Earshot.Tests.Unit.Host;

/// <summary>A plain run takes short cuts past the parser, which must change nothing.</summary>
public sealed class ProgramTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--help")]
    [InlineData("-h")]
    [InlineData("-?")]
    [InlineData("/h")]
    [InlineData("/?")]
    public void Each_way_to_ask_for_help_works_after_a_command_and_its_files(string option)
    {
        Assert.Contains("--single", Call.Device(["recognize", "a", "b", option]).Succeeded().Output);
        Assert.Contains("bench", Call.Device([option]).Succeeded().Output);
    }

    [Fact]
    public void Files_keep_their_order_among_the_options()
    {
        string[] f = [.. Enumerable.Range(0, 8).Select(i => _scratch.Write($"{i}.wav", Inputs.DriveWord(i)))];

        Call call = Call.Device(
        [
            "recognize", f[0], f[1], "--json", f[2], f[3], f[4], "--threshold", "0", f[5], "--single", "--", f[6], f[7],
        ]);

        Assert.Equal(f, call.Succeeded().Json.Select(json => json.GetProperty("file").GetString()));
    }
}
