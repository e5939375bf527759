using Earshot.Audio;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class AudioInputTests : IDisposable
{
    private static readonly short[] Go = Inputs.DriveWord(0);
    private static readonly short[] Left = Inputs.DriveWord(1);

    /// <summary>At 32 kHz, with a word on each channel.</summary>
    private static readonly byte[] Stereo =
        Wav.Encode(Wav.Interleave(Doubled(Go), Doubled(Left)), Wav.Pcm, 32, 32000, 2);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Raw_input_is_16_kHz_mono_unless_described() =>
        Assert.Equal("go", Heard("--raw s16le", Wav.Of(Go)[Wav.HeaderLength..]));

    [Theory]
    [InlineData(1, "go")]
    [InlineData(2, "left")]
    public void A_channel_is_chosen_with_a_header_or_without(int channel, string word)
    {
        Assert.Equal(word, Heard($"--channel {channel}", Stereo));
        Assert.Equal(
            word, Heard($"--raw S32_LE --rate 32000 --channels 2 --channel {channel}", Stereo[Wav.HeaderLength..]));
    }

    [Fact]
    public void A_header_is_believed_before_the_options() =>
        Assert.Equal("go", Heard("--raw s24le --rate 48000 --channels 2", Wav.Of(Go)));

    [Fact]
    public void Raw_samples_that_start_like_an_MP3_frame_are_read() =>
        Assert.Equal("go", Heard("--raw s16le", [0xFF, 0xFB, .. Wav.Of(Go)[Wav.HeaderLength..]]));

    [Fact]
    public void Compressed_input_is_named_even_if_called_raw() =>
        Recognize("--raw s16le", [.. "fLaC"u8, .. new byte[100]])
            .Refused(1, "standard input: this is FLAC", "ffmpeg -i INPUT -ar 16000 -ac 1 -f wav -");

    [Fact]
    public void Input_of_no_known_kind_may_be_raw() =>
        Recognize("", Wav.Of(Go)[Wav.HeaderLength..]).Refused(1, "not a WAV file", "ffmpeg", "--raw");

    [Fact]
    public void A_channel_that_the_file_lacks_is_refused() =>
        Recognize("--channel 3", Stereo).Refused(1, "no channel 3", "from 1 to 2");

    [Theory]
    [InlineData("--raw", "--raw")]
    [InlineData("--raw s16", "s16le")]
    [InlineData("--raw s16le --rate 16", "--rate takes a whole number from 4000 to 384000")]
    [InlineData("--raw s16le --channels 0", "--channels takes")]
    [InlineData("--raw s16le --channels two --channel 2", "--channels takes")]
    [InlineData("--raw s16le --channels 2 --channel 3", "--channel is more than --channels")]
    [InlineData("--raw s16le --channel 2", "--channel is more than --channels")]
    [InlineData("--rate 48000", "needs --raw")]
    [InlineData("--channels 2", "needs --raw")]
    [InlineData("--channel 0", "--channel takes")]
    public void A_wrong_call_exits_with_2(string options, string cause) => Recognize(options, []).Refused(2, cause);

    [Theory]
    [InlineData(1)]
    [InlineData(3 * DeadInputWatch.StartSeconds)]
    public void Only_zeros_get_one_warning(int seconds)
    {
        byte[] zeros = Wav.Of(new short[seconds * Signals.Rate]);
        Recognize("", zeros).Refused(0, "warning", "only zeros", "muted");
        Call.Device(["recognize", _scratch.Write("zeros.wav", zeros)]).Refused(0, "zeros.wav: warning", "only zeros");
    }

    [Fact]
    public void A_silent_channel_that_was_chosen_gets_a_hint() => Recognize(
        "--channel 2", Wav.Encode(Wav.Interleave(Doubled(Go), new double[2 * Go.Length]), Wav.Pcm, 16, 32000, 2))
        .Refused(0, "only zeros", "another --channel");

    [Fact]
    public void Long_silence_before_speech_is_told_at_once_in_a_stream_and_is_no_fault_in_a_file()
    {
        byte[] late = Wav.Of([.. new short[2 * DeadInputWatch.StartSeconds * Signals.Rate], .. Go]);
        Recognize("", late).Refused(0, "only zeros are arriving");
        Assert.Empty(Call.Device(["recognize", _scratch.Write("late.wav", late)]).Succeeded().Error);
    }

    private static double[] Doubled(short[] samples) => [.. samples.SelectMany(s => Enumerable.Repeat(s / 32768.0, 2))];

    private static Call Recognize(string options, byte[] input) =>
        Call.Device(["recognize", "-", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)], input);

    private static string? Heard(string options, byte[] input)
    {
        Call call = Recognize($"--json --single --threshold 0 {options}", input).Succeeded();
        Assert.Empty(call.Error);
        return Assert.Single(call.Json).GetProperty("text").GetString();
    }
}
