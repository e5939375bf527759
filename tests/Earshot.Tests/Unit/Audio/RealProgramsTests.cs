using Earshot.Audio;

namespace Earshot.Tests.Unit.Audio;

/// <summary>What arecord, sox and ffmpeg really write gives back the samples that they were given.</summary>
public sealed class RealProgramsTests : IDisposable
{
    private const string Ffmpeg = "ffmpeg -v error -i in.wav";

    /// <summary>From a pipe, sox cannot know the length.</summary>
    private const string Sox = "cat in.raw | sox -D -t s16 -r 16000 -c 1 -";

    /// <summary>Two seconds, which arecord can count in.</summary>
    private static readonly short[] Speech = Inputs.Drive[8000..40000];

    private readonly Scratch _scratch = new();

    public RealProgramsTests()
    {
        _scratch.Write("in.wav", Speech);
        _scratch.Write("in.raw", Wav.Of(Speech)[Wav.HeaderLength..]);
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData($"{Sox} -t wav -")]
    [InlineData($"{Sox} -b 24 -c 2 -t wav -")]
    [InlineData($"{Sox} -e float -b 64 -t wav -")]
    [InlineData($"{Sox} -B -t wav -")]
    [InlineData($"{Sox} -B -b 24 -t wav -")]
    [InlineData($"{Sox} -b 32 -t wav - remix 0 1")]
    [InlineData($"{Sox} -t wav - remix 1 1v-1")]
    [InlineData($"{Ffmpeg} -f wav -")]
    [InlineData($"{Ffmpeg} -c:a pcm_f32le -write_bext 1 -f wav -")]
    [InlineData($"{Ffmpeg} -c:a pcm_s24le -rf64 always -f wav -")]
    [InlineData($"{Ffmpeg} -rf64 always out.wav && cat out.wav")]
    [InlineData($"{Ffmpeg} -write_peak on out.wav && cat out.wav")]
    public void Sox_and_ffmpeg_are_read(string line) => Reading.OfPipe(Shell.Run(line, _scratch)).AssertIs(Speech);

    [Theory]
    [InlineData("S16_LE", 1, "-d 2")]
    [InlineData("S16_LE", 1, "| head -c 64044")]
    [InlineData("S24_LE", 1, "-d 2")]
    [InlineData("S24_3LE", 2, "-d 2")]
    [InlineData("S24_3LE", 1, "-d 2 --max-file-time 1")]
    [InlineData("S32_LE", 2, "-d 2")]
    [InlineData("FLOAT_LE", 1, "-d 2")]
    public void Arecord_is_read(string format, int channels, string options) =>
        Reading.OfPipe(Record(format, channels, options)).AssertIs(Speech);

    [Theory]
    [InlineData("u8 s8 mulaw alaw", 600)]
    [InlineData("s16le s16be u16le u16be s24le s24be s32le s32be f32le f32be f64le f64be", 0)]
    public void Raw_formats_mean_what_they_mean_to_ffmpeg(string names, int tolerance)
    {
        Shell.Run(Ffmpeg + string.Concat(names.Split(' ').Select(name => $" -f {name} {name}")), _scratch);
        Assert.All(names.Split(' '), name => AssertRaw(File.ReadAllBytes(_scratch[name]), name, tolerance));
    }

    [Theory]
    [InlineData("U8 S8 MU_LAW A_LAW", 600)]
    [InlineData("S16_LE S16_BE U16_LE S24_LE S24_BE S24_3LE S24_3BE S32_LE S32_BE FLOAT_LE FLOAT64_LE", 0)]
    public void Raw_formats_mean_what_they_mean_to_ALSA(string names, int tolerance)
    {
        foreach (string name in names.Split(' '))
        {
            AssertRaw(Record(name, 1, "-t raw -d 2"), name, tolerance);
        }
    }

    [Theory]
    [InlineData("x.mp3", "MP3")]
    [InlineData("-id3v2_version 0 x.mp3", "MP3")]
    [InlineData("x.mp2", "MP2")]
    [InlineData("x.flac", "FLAC")]
    [InlineData("x.ogg", "Ogg")]
    [InlineData("x.opus", "Opus")]
    [InlineData("x.m4a", "M4A")]
    [InlineData("x.aac", "AAC")]
    [InlineData("x.webm", "WebM")]
    [InlineData("x.wma", "WMA")]
    [InlineData("x.aiff", "AIFF")]
    [InlineData("x.caf", "CAF")]
    [InlineData("x.w64", "Wave64")]
    [InlineData("-c:a mp3 x.wav", "MP3 audio inside a WAV file")]
    [InlineData("-c:a flac x.wav", "FLAC audio inside a WAV file")]
    [InlineData("-c:a adpcm_ms x.wav", "ADPCM audio inside a WAV file")]
    public void Other_formats_are_named(string output, string name)
    {
        Shell.Run($"{Ffmpeg} -t 0.2 {output}", _scratch);
        Assert.Matches($"^this is [^;]*{name}[^;]*; convert it with: ffmpeg", Refusal(output.Split(' ')[^1]));
    }

    [Theory]
    [InlineData("it's $HOME; \"a\" `b` (é) *.flac", "it's $HOME; \"a\" `b` (é) *.wav")]
    [InlineData("really FLAC.WAV", "really FLAC-16k.wav")]
    [InlineData("in.flac", "in-16k.wav")]
    public void The_command_in_the_message_converts_the_file(string name, string converted)
    {
        _scratch.Write(name, Shell.Run($"{Ffmpeg} -f flac -", _scratch));
        Shell.Run(Refusal(name).Split("convert it with: ")[1], _scratch);
        Reading.Of(AudioReader.Open(_scratch[converted])).AssertIs(Speech);
    }

    [Theory]
    [InlineData("-take.flac", "-take.wav")]
    [InlineData("take1:2.flac", "take1:2.wav")]
    public void A_name_that_ffmpeg_would_misread_is_made_safe(string name, string converted)
    {
        _scratch.Write(name, Shell.Run($"{Ffmpeg} -f flac -", _scratch));
        Shell.Run(ConversionCommand.For(name), _scratch);
        Reading.Of(AudioReader.Open(_scratch[converted])).AssertIs(Speech);
    }

    /// <summary>The microphone is a file, which ALSA's own plugin first writes in the format asked for.</summary>
    private byte[] Record(string format, int channels, string options)
    {
        _scratch.Write("alsa.conf", $$"""
            pcm.converter {
                type plug
                slave.format {{format}}
                slave.channels {{channels}}
                slave.pcm { type file  file converted.raw  slave.pcm { type null } }
            }
            pcm.microphone { type file  file /dev/null  infile converted.raw  slave.pcm { type null } }
            """);
        return Shell.Run(
            "export ALSA_CONFIG_PATH=$PWD/alsa.conf; aplay -q -D converter in.wav"
            + $" && arecord -q -D microphone -r 16000 -f {format} -c {channels} {options}",
            _scratch);
    }

    private string Refusal(string name) =>
        Assert.Throws<AudioFormatException>(() => AudioReader.Open(_scratch[name])).Message;

    private static void AssertRaw(byte[] bytes, string name, int tolerance)
    {
        var format = new AudioFormat(SampleFormat.Named(name)!.Value, 16000, 1);
        short[] samples = Reading.Of(AudioReader.Open(new Pipe(bytes), path: null, format)).Samples;
        Assert.Equal(Speech.Length, samples.Length);
        Assert.True(samples.Zip(Speech, (read, spoken) => Math.Abs(read - spoken)).Max() <= tolerance, name);
    }
}
