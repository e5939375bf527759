using System.Text.Json;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class EchoOptionTests : IDisposable
{
    private static readonly short[] Microphone = LoudDrive.Microphone, Played = LoudDrive.Played;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Wherever_the_channels_lie_the_reference_is_cancelled_from_the_others()
    {
        string expected = Recognize(LoudDrive.File(), "--echo-channel 2").Output;
        short[] dead = new short[Played.Length];

        Assert.Equal(Inputs.DriveWords, Words(Recognize(LoudDrive.File(), "--echo-channel 2")));
        Assert.Equal(expected, Recognize(LoudDrive.File(Played, Microphone), "--echo-channel 1").Output);
        Assert.Equal(expected, Recognize(LoudDrive.File(Microphone, Played, Microphone), "--echo-channel 2").Output);
        Assert.Equal(
            expected, Recognize(LoudDrive.File(Played, dead, Played, Microphone), "--echo-channel 3,1").Output);
        Assert.Equal(
            expected, Recognize(LoudDrive.File(Played, Microphone, Played), "--echo-channel 3 --channel 2").Output);
        Assert.Equal(expected, Recognize(
            LoudDrive.Bytes(Microphone, Played), "--echo-channel 2 --raw s16le --channels 2").Output);
    }

    [Fact]
    public void The_configuration_may_name_the_channel() => Assert.Equal(
        Inputs.DriveWords,
        Words(Recognize(LoudDrive.File(), $"--config {_scratch.Write("c.toml", "echo_channel = 2")}")));

    [Theory]
    [InlineData("missing", "2", "no channel 2")]
    [InlineData("missing", "1", "none for the microphone")]
    [InlineData("unrelated", "2", "hears no echo of the reference")]
    public void A_wrong_reference_gets_one_warning_and_changes_no_result(string kind, string channel, string warning)
    {
        short[] twice = [.. LoudDrive.Quiet, .. LoudDrive.Quiet];
        byte[] file = kind == "missing" ? Wav.Of(twice) : LoudDrive.File(twice, [.. Played, .. Played]);

        Call call = Recognize(file, $"--echo-channel {channel}").Succeeded();

        Assert.Equal(Recognize(Wav.Of(twice), "").Output, call.Output);
        Assert.Matches($"^earshot: standard input: warning: .*{warning}.*; ", Assert.Single(call.ErrorLines));
    }

    [Fact]
    public void A_copy_of_the_microphone_gets_one_warning_and_is_not_obeyed()
    {
        Call call = Recognize(LoudDrive.File(Inputs.Drive, Inputs.Drive), "--echo-channel 2");

        Assert.Empty(Words(call));
        Assert.Contains("a copy of the microphone", Assert.Single(call.ErrorLines), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("recognize - --echo-channel 0", 2, "from 1 to 64")]
    [InlineData("recognize - --echo-channel 2,2", 2, "two different ones")]
    [InlineData("recognize - --echo-channel 1,2,3", 2, "two different ones")]
    [InlineData("recognize - --echo-channel 2 --channel 2", 1, "as the microphone and as the echo channel")]
    [InlineData("listen --echo-channel 2 --echo-device monitor", 2, "give only one")]
    public void Channels_that_make_no_sense_are_refused(string arguments, int exitCode, string cause) =>
        Call.Device(arguments.Split(' ')).Refused(exitCode, cause);

    [Theory]
    [InlineData("echo_channel = [2, 2]", "two different ones")]
    [InlineData("echo_channel = '2'", "a channel from 1 to 64")]
    [InlineData("echo_channel = 2\necho_device = 'monitor'", "keep one of them")]
    public void So_are_such_settings(string toml, string cause) =>
        Recognize(LoudDrive.File(), $"--config {_scratch.Write("c.toml", toml)}").Refused(1, "c.toml:", cause);

    [Fact]
    public void Bench_times_the_canceller_and_says_what_it_removed()
    {
        string path = _scratch.Write("loud.wav", LoudDrive.File());
        short[] output = EchoScene.Cancel(Microphone, Played).Output;
        static double Energy(short[] samples) => samples.Zip(samples[1..], (a, b) => Math.Pow(b - a, 2)).Sum();

        JsonElement figures = Call.Device(["bench", "--json", "--echo-channel", "2", path]).Succeeded().Json[0];

        Assert.Equal(
            JsonValueKind.Number, figures.GetProperty("stageUsPerFrame").GetProperty("echoCanceller").ValueKind);
        Assert.Equal(
            10 * Math.Log10(Energy(Microphone) / Energy(output)), figures.GetProperty("echoRemovedDb").GetDouble(),
            tolerance: 0.05);
        Assert.Equal(Inputs.DriveWords.Length, figures.GetProperty("commands").GetInt32());
    }

    private static string[] Words(Call call) =>
        [.. call.Succeeded().Json.Select(json => json.GetProperty("text").GetString()!)];

    private static Call Recognize(byte[] input, string options) =>
        Call.Device(["recognize", "--json", "-", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)], input);
}
