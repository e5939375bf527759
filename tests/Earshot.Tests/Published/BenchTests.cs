using System.Text.Json;

namespace Earshot.Tests.Published;

public sealed class BenchTests
{
    [Fact]
    public void The_checksum_is_the_same_in_every_build()
    {
        string[] bench = ["bench", "--json"];
        JsonElement[] runs =
        [
            Figures(Call.Device(bench)),
            Figures(Call.Process([Inputs.X64Program, .. bench])),
            Figures(Call.Process([.. Call.Emulated(), .. bench])),
            Figures(Call.Process([.. Call.Built("earshot"), .. bench], ("DOTNET_EnableHWIntrinsic", "0"))),
        ];

        Assert.Equal(["sse4", "neon", "none"], runs[1..].Select(run => run.GetProperty("vectors").GetString()));
        Assert.Single(runs.Select(run => run.GetProperty("checksum").GetString()).Distinct());
    }

    /// <summary>The echo removed, to a thousandth of a dB, stands for the canceller's samples.</summary>
    [Fact]
    public void The_echo_canceller_gives_the_same_in_every_build()
    {
        string[] bench = ["bench", "--json", "--echo-channel", "2,3"];
        JsonElement[] runs =
        [
            Figures(Call.Process([Inputs.X64Program, .. bench])),
            Figures(Call.Process([.. Call.Emulated(), .. bench])),
            Figures(Call.Process([.. Call.Built("earshot"), .. bench], ("DOTNET_EnableHWIntrinsic", "0"))),
        ];

        Assert.Single(
            runs.Select(run => $"{run.GetProperty("checksum")} {run.GetProperty("echoRemovedDb")}").Distinct());
        Assert.InRange(runs[0].GetProperty("commands").GetInt32(), 20, 24);
    }

    [Fact]
    public void The_published_program_reports_its_own_start_and_memory()
    {
        JsonElement figures = Figures(Call.Process([Inputs.X64Program, "bench", "--json"]));

        Assert.Equal(JsonValueKind.Number, figures.GetProperty("startupMs").ValueKind);
        Assert.Equal(JsonValueKind.Number, figures.GetProperty("peakMemoryBytes").ValueKind);
    }

    private static JsonElement Figures(Call call) => Assert.Single(call.Succeeded().Json);
}
