using System.Runtime.InteropServices;
using Earshot.Tests.Unit.Host.Actions;

namespace Earshot.Tests.Unit.Host.Capture;

/// <summary>
/// The whole program with an echo reference on the real libasound, as in <see cref="AlsaMicrophoneTests"/>.
/// </summary>
public sealed class AlsaReferenceTests : IDisposable
{
    private const string End = "only zeros";

    private readonly AlsaSetup _alsa = new();
    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        _alsa.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData("--device array --echo-channel 3,4")]
    [InlineData("--config {0}/array.toml")]
    [InlineData("--board {0}/board.toml")]
    public void A_cards_loopback_channels_are_the_reference(string options)
    {
        _alsa.AddFile(
            "array", LoudDrive.Bytes(LoudDrive.Microphone, LoudDrive.Microphone, LoudDrive.Played, LoudDrive.Played));
        _scratch.Write("array.toml", "device = 'array'\necho_channel = [3, 4]");
        _scratch.Write("board.toml", "[microphone]\ndevice = 'array'\necho_channel = [3, 4]");

        Call call = Listen(options.Replace("{0}", _scratch.Folder, StringComparison.Ordinal));

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Equal("earshot: listening to array (16000 Hz, 4 channels, 16-bit)", call.ErrorLines[0]);
        Assert.Equal(2, call.ErrorLines.Length);
    }

    [Fact]
    public void A_card_without_that_channel_gets_one_warning_and_is_heard()
    {
        _alsa.AddCard("S16_LE", 16000, [1]);

        Call call = Listen("--device card --echo-channel 2");

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Single(call.ErrorLines, line => line.Contains("warning: it has no channel 2", StringComparison.Ordinal));
    }

    [Fact]
    public void A_second_device_is_the_reference()
    {
        _alsa.AddFile("default", LoudDrive.Bytes(LoudDrive.Microphone));
        _alsa.AddFile("monitor", LoudDrive.Bytes(LoudDrive.Played, LoudDrive.Played));

        Call call = Listen("--echo-device monitor");

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Equal("earshot: cancelling the echo of monitor (16000 Hz, stereo, 16-bit)", call.ErrorLines[0]);
        Assert.Equal(3, call.ErrorLines.Length);
    }

    [Fact]
    public void Its_overrun_gets_a_warning_and_the_echo_is_cancelled_after_it()
    {
        _alsa.AddFile("default", LoudDrive.Bytes(LoudDrive.Microphone));
        _alsa.AddCard(LoudDrive.Bytes(LoudDrive.Played), "S16_LE", 16000, channels: 1, "overrun", seconds: 3.4);

        Call call = Listen("--echo-device card");

        Assert.Equal(Inputs.DriveWords[^4..], Words(call)[^4..]);
        Assert.Single(call.ErrorLines, line => line.Contains("card: warning: overrun", StringComparison.Ordinal));
    }

    [Fact]
    public void Listening_goes_on_while_it_is_unplugged_and_it_is_opened_again()
    {
        _alsa.AddFile("default", AlsaSetup.Drive("S16_LE", 16000, 1));
        _alsa.AddCard(LoudDrive.Bytes(LoudDrive.Played), "S16_LE", 16000, channels: 1, "unplug", seconds: 2);
        using Running running = Start("--echo-device card");

        Call call = running.Until("the device has gone").Until("cancelling the echo of card", End).Stop();

        Assert.Equal(Inputs.DriveWords, Words(call));
    }

    [Fact]
    public void One_that_is_missing_gets_one_line()
    {
        _alsa.AddFile("default", AlsaSetup.Drive("S16_LE", 16000, 1));

        Call call = Listen("--echo-device absent");

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Matches("^earshot: absent: no such capture device; .*--echo-device.*until it works", call.ErrorLines[0]);
        Assert.Equal(3, call.ErrorLines.Length);
    }

    [Fact]
    public async Task A_sound_at_the_start_reaches_the_speaker_whole()
    {
        short[] ding = Signals.Make(3000, i => 5000 + i);
        _scratch.Write("ding.wav", ding);
        _alsa.AddFile("default", []);
        _alsa.Add($"pcm.out {{ type file slave.pcm {{ type null }} file \"{_scratch["out.raw"]}\" }}");
        using Running running =
            Start($"--speaker out --config {_scratch.Write("c.toml", "on_start.play = 'ding.wav'")}");
        short[] Played() =>
            MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(_scratch["out.raw"])).Trim<short>(0).ToArray();

        await Rig.Until(() => File.Exists(_scratch["out.raw"]) && Played().Length >= 2 * ding.Length);
        running.Stop().Succeeded();

        Assert.Equal(EchoScene.Interleave(ding, ding), Played());
    }

    private static string[] Words(Call call) =>
        [.. call.Succeeded().Json.Select(json => json.GetProperty("text").GetString()!)];

    private Running Start(string options) =>
        new([.. Call.Built("earshot"), "listen", "--json", .. options.Split(' ')], _alsa.Variable);

    private Call Listen(string options)
    {
        using Running running = Start(options);
        return running.Until(End).Stop().Succeeded();
    }
}
