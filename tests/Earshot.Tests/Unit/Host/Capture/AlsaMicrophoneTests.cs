using System.Text.Json;

namespace Earshot.Tests.Unit.Host.Capture;

/// <summary>
/// The whole program on the real libasound, which reads its configuration from a process's environment. After the
/// recording come zeros, so the warning about them says that everything has been heard.
/// </summary>
public sealed class AlsaMicrophoneTests : IDisposable
{
    private const string End = "only zeros";

    private static readonly string[] Command = [.. Call.Built("earshot"), "listen", "--json", "--threshold", "0"];

    private readonly AlsaSetup _alsa = new();

    public void Dispose() => _alsa.Dispose();

    [Fact]
    public void The_default_device_gives_what_recognize_finds_in_the_same_recording()
    {
        _alsa.AddFile("default", AlsaSetup.Drive("S16_LE", 16000, 1));
        Call call = Listen();

        Assert.Equal(
            Call.Device(["recognize", "--json", "--threshold", "0", Inputs.DrivePath]).Json.Select(Summary),
            call.Json.Select(Summary));
        Assert.All(call.Json, json => Assert.False(json.TryGetProperty("file", out _)));
        Assert.Collection(
            call.ErrorLines,
            line => Assert.Equal("earshot: listening to default (16000 Hz, mono, 16-bit)", line),
            line => Assert.Matches("^earshot: default: warning: it delivers only zeros; .*alsamixer$", line));
    }

    [Fact]
    public void A_plug_is_not_left_to_resample_or_mix()
    {
        _alsa.AddFile("file", AlsaSetup.Drive("S32_LE", 48000, 1, 0));
        _alsa.Add("pcm.hat { type plug slave { pcm file format S32_LE rate 48000 channels 2 } }");
        Call call = Listen("--device", "hat");

        Assert.Contains("(48000 Hz, stereo, 32-bit)", call.ErrorLines[0], StringComparison.Ordinal);
        Assert.Equal(Inputs.DriveWords, Words(call));
    }

    [Theory]
    [InlineData("S32_LE", 48000, 2, "48000 Hz, stereo, 32-bit")]
    [InlineData("S24_3LE", 44100, 1, "44100 Hz, mono, 24-bit")]
    [InlineData("S16_LE", 48000, 6, "48000 Hz, 6 channels, 16-bit")]
    [InlineData("FLOAT_LE", 16000, 4, "16000 Hz, 4 channels, 32-bit float")]
    public void A_card_is_taken_in_the_one_good_form_that_it_offers(string format, int rate, int channels, string told)
    {
        _alsa.AddCard(format, rate, [.. Enumerable.Repeat(1.0, channels)]);
        Call call = Listen("--device", "card");

        Assert.Equal($"earshot: listening to card ({told})", call.ErrorLines[0]);
        Assert.Equal(Inputs.DriveWords, Words(call));
    }

    [Fact]
    public void A_format_that_cannot_be_read_is_refused_with_a_cure_that_works()
    {
        _alsa.AddCard("S16_BE", 16000, [1]);
        _alsa.Add("pcm.plug { @args [ SLAVE ] @args.SLAVE { type string } type plug slave.pcm $SLAVE }");

        Attempt("--device", "card").Refused(1, "card: none of its sample formats", "--device \"plug:'card'\"");
        Assert.Equal(Inputs.DriveWords, Words(Listen("--device", "plug:'card'")));
    }

    [Fact]
    public void One_channel_can_be_chosen()
    {
        _alsa.AddCard("S16_LE", 16000, [0, 1]);

        Assert.Empty(Words(Listen("--device", "card", "--channel", "1")));
        Assert.Equal(Inputs.DriveWords, Words(Listen("--device", "card", "--channel", "2")));
        Attempt("--device", "card", "--channel", "3").Refused(1, "card: ", "no channel 3");
    }

    [Theory]
    [InlineData("overrun", "warning: overrun")]
    [InlineData("unplug", "the device has gone", "no such capture device", "listening to card")]
    public void Listening_goes_on_after_a_fault(string fault, params string[] told)
    {
        _alsa.AddCard("S16_LE", 16000, [1], fault, seconds: 3.7);
        Call call = Listen("--device", "card");

        Assert.Equal(Inputs.DriveWords, Words(call));
        Assert.Equal(told.Length, call.ErrorLines[1..^1].Length);
        Assert.All(told.Zip(call.ErrorLines[1..]), pair => Assert.Matches(pair.First, pair.Second));
    }

    [Fact]
    public void A_card_that_hangs_is_noticed()
    {
        _alsa.AddCard("S16_LE", 16000, [1], "hang", seconds: 3.7);
        using var running = new Running([.. Command, "--device", "card"], _alsa.Variable);

        Assert.Equal(Inputs.DriveWords[..2], Words(running.Until("card: the device delivers nothing").Stop()));
    }

    [Fact]
    public void A_missing_or_busy_device_gets_one_line_that_lists_the_others()
    {
        _alsa.AddCard("S16_LE", 16000, [1], "busy");
        _alsa.AddFile("spare", []);

        Attempt("--device", "hw:7").Refused(1, "hw:7: no such capture device", "spare");
        Attempt("--device", "card").Refused(1, "card: the device is busy", "fuser", "spare");
    }

    [Fact]
    public void Devices_lists_what_records_and_not_ALSAs_filters()
    {
        _alsa.AddFile("spare", []);
        _alsa.Add("pcm.null { type null hint.description Nothing }");
        Call call = Call.Process([.. Call.Built("earshot"), "devices"], _alsa.Variable).Succeeded();

        Assert.Matches(@"(?m)^  spare +A recording$", call.Output);
        Assert.Matches(@"(?m)^  respeaker-2mic +Seeed", call.Output);
        Assert.DoesNotContain("null", call.Output, StringComparison.Ordinal);
        Assert.Empty(call.Error);
    }

    private static string[] Words(Call call) =>
        [.. call.Succeeded().Json.Select(json => json.GetProperty("text").GetString()!)];

    private static string Summary(JsonElement json) => $"{json.GetProperty("text")} {json.GetProperty("start")}";

    private Call Attempt(params string[] options) => Call.Process([.. Command, .. options], _alsa.Variable);

    private Call Listen(params string[] options)
    {
        using var running = new Running([.. Command, .. options], _alsa.Variable);
        return running.Until(End).Stop().Succeeded();
    }
}
