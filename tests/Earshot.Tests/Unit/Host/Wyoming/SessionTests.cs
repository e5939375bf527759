using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Earshot.Host.Wyoming;
using Earshot.Tests.Unit.Host.Capture;
using Earshot.Text;
using static Earshot.Tests.Unit.Host.Wyoming.Events;

namespace Earshot.Tests.Unit.Host.Wyoming;

public sealed class SessionTests
{
    private static readonly RecognizerPool Plain = Pool(Model.BuiltIn), Waking = Pool(Model.BuiltIn, "left");

    private static string WholeDrive => Transcript(string.Join(' ', Inputs.DriveWords));

    [Fact]
    public void The_services_are_described_with_every_field_that_the_protocol_requires()
    {
        var info = JsonElement.Parse(Assert.Single(Converse(Waking, Of("describe")))["info ".Length..]);
        JsonElement[] programs = [info.GetProperty("asr")[0], info.GetProperty("wake")[0]];
        JsonElement[] models = [.. programs.Select(program => program.GetProperty("models")[0])];

        Assert.All([.. programs, .. models], artifact =>
        {
            Assert.True(artifact.GetProperty("installed").GetBoolean());
            Assert.Equal(
                ["name", "url"], artifact.GetProperty("attribution").EnumerateObject().Select(field => field.Name));
        });
        Assert.All(models, model => Assert.Equal("[\"en\"]", $"{model.GetProperty("languages")}"));
        Assert.Equal("left left", $"{models[1].GetProperty("name")} {models[1].GetProperty("phrase")}");
        Assert.Contains("\"wake\":[]", Converse(Plain, Of("describe"))[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Each_stream_gets_its_own_transcript_without_a_wake_phrase() => Assert.Equal(
        [Transcript("go"), Transcript("right"), Transcript(""), Transcript("")],
        Converse(
            Waking,
            Command(Inputs.DriveWord(0)),
            [.. Chunks(Inputs.DriveWord(2)), .. Stop],
            Command(Inputs.Drive[..16000]),
            Stop));

    [Fact]
    public void Rejected_speech_gives_an_empty_transcript() => Assert.Equal(
        [Transcript(""), Transcript("set the fan to three")],
        Converse(
            Pool(Compiled.Of(Compiled.CarGrammar)),
            Command(Speech.Stream(Speech.Of("what a lovely morning"))),
            Command(Speech.Stream(Speech.Of("set the fan to three")))));

    [Theory]
    [InlineData("S16_LE", 2, 16000, 1, 333)]
    [InlineData("S16_LE", 2, 22050, 2, 4096)]
    [InlineData("S24_3LE", 3, 44100, 1, 1000)]
    [InlineData("S32_LE", 4, 48000, 4, 1 << 24)]
    public void Any_format_is_heard_however_it_is_cut(string format, int width, int rate, int channels, int chunkBytes)
    {
        byte[] samples = AlsaSetup.Drive(format, rate, [.. Enumerable.Repeat(1.0, channels)]);
        Assert.Equal([WholeDrive], Converse(Plain, Chunks(samples, rate, width, channels, chunkBytes), Stop));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(128)]
    public void Bytes_are_heard_signed_or_unsigned(int zero)
    {
        byte[] samples = Array.ConvertAll(Inputs.Drive.AtFullScale(), sample => (byte)((sample >> 8) + zero));
        Assert.Equal([WholeDrive], Converse(Plain, Chunks(samples, 16000, width: 1, channels: 1), Stop));
    }

    [Fact]
    public void Chunks_need_no_start_may_change_their_format_and_may_have_other_events_between_them()
    {
        const string Inline =
            """{"data":{"rate":16000,"width":2,"channels":1},"type":"audio-chunk","payload_length":51200}""";
        short[] stereo = [.. Inputs.DriveWord(1).SelectMany(sample => new[] { sample, sample })];
        Assert.Equal(
            ["pong {\"text\":\"\\\"ü\\n\"}", Transcript("go left")],
            Converse(
                Plain,
                Encoding.UTF8.GetBytes($"{Inline}\r\n"),
                MemoryMarshal.AsBytes(Inputs.DriveWord(0).AsSpan()).ToArray(),
                Of("synthesize", "{\"text\":[1],\"rate\":\"fast\"}", new byte[9000]),
                Of("ping", "{\"text\":\"\\\"ü\\n\"}"),
                Of(
                    "audio-chunk",
                    "{\"rate\":16000,\"width\":2,\"channels\":2}",
                    MemoryMarshal.AsBytes(stereo.AsSpan()).ToArray()),
                Stop));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("[\"other\", \"Left\"]")]
    public void The_wake_word_is_told_as_it_comes_with_the_time_of_its_chunk(string names)
    {
        string answer = Assert.Single(Converse(Waking, Of("detect", $"{{\"names\": {names}}}"), Chunks(Inputs.Drive)));

        // It ends at 3.1 s, in chunk 48.
        Assert.Matches("""^detection \{"name":"left","timestamp":10(4[89]|5[0-9])\}$""", answer);
    }

    [Fact]
    public void Without_the_wake_word_the_end_of_the_stream_says_so() => Assert.Equal(
        ["not-detected {}", Transcript("go")],
        Converse(Waking, Of("detect"), Chunks(Inputs.DriveWord(0)), Stop, Command(Inputs.DriveWord(0))));

    [Theory]
    [InlineData(true, "the wake word here is left")]
    [InlineData(false, "--wake")]
    public void Another_wake_word_is_an_error_and_is_never_detected(bool hasOne, string cure) => Assert.Collection(
        Converse(hasOne ? Waking : Plain, Of("detect", "{\"names\":[\"ok_nabu\"]}"), Chunks(Inputs.DriveWord(1)), Stop),
        answer => Assert.Matches($"^error .*{cure}", answer),
        answer => Assert.Equal("not-detected {}", answer));

    [Fact]
    public void A_stream_that_is_abandoned_leaves_nothing_to_the_next()
    {
        RecognizerPool pool = Pool(Model.BuiltIn);

        Assert.Empty(Converse(pool, Chunks(Inputs.DriveWord(0)[..15000])[..^100]));
        Assert.Equal([Transcript("left")], Converse(pool, Chunks(Inputs.DriveWord(0)), Command(Inputs.DriveWord(1))));
    }

    [Fact]
    public void Recognizers_are_kept_while_a_crowd_needs_them_and_let_go_after_it()
    {
        RecognizerPool pool = Pool(Model.BuiltIn);
        RecognitionStream[] Crowd()
        {
            RecognitionStream[] rented = [pool.Rent(), pool.Rent(), pool.Rent()];
            Array.ForEach(rented, pool.Return);
            return rented;
        }

        RecognitionStream[] first = Crowd();
        Assert.Equal(0, pool.Trim());
        Assert.Empty(Crowd().Except(first));
        Assert.Equal((0, 2, 0), (pool.Trim(), pool.Trim(), pool.Trim()));
    }

    [Fact]
    public void Words_stay_text()
    {
        const string Words = "\"ü\"\\\n{}";
        string answer = Read(new MemoryStream(Replies.Transcript(Words)))!;

        Assert.Equal(Words, JsonElement.Parse(answer["transcript ".Length..]).GetProperty("text").GetString());
    }

    [Theory]
    [InlineData("GET / HTTP/1.1\r\n", "not an event's JSON")]
    [InlineData("[]\n", "not an event's JSON")]
    [InlineData("{\"type\":7}\n", "not an event's JSON")]
    [InlineData("{\"type\":\"ping\"} {}\n", "not an event's JSON")]
    [InlineData("{}\n", "no type")]
    [InlineData("{\"type\":\"ping\",\"data_length\":2}\n[]", "data is not its JSON")]
    [InlineData("{\"type\":\"ping\",\"data_length\":65537}\n", "data_length is not from 0 to 65,536")]
    [InlineData("{\"type\":\"ping\",\"payload_length\":-1}\n", "payload_length is not from 0 to 16,777,216")]
    [InlineData("{\"type\":\"ping\",\"payload_length\":1e30}\n", "payload_length")]
    [InlineData("{\"type\":\"audio-chunk\"}\n", "send a rate from 4000")]
    [InlineData("{\"type\":\"audio-start\",\"data\":{\"rate\":16000,\"width\":5,\"channels\":1}}\n", "from 1 to 4")]
    public void Nonsense_is_refused_with_its_cause(string sent, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() => Converse(Plain, Encoding.UTF8.GetBytes(sent))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_line_has_a_limit()
    {
        byte[] Line(int length) => Encoding.UTF8.GetBytes("{\"type\":\"ping\"}".PadRight(length - 1) + "\n");

        Assert.Single(Converse(Plain, Line(EventReader.MaxJsonBytes)));
        Assert.Throws<InputException>(() => Converse(Plain, Line(EventReader.MaxJsonBytes + 1)));
    }

    [Fact]
    public void Reading_a_chunk_allocates_nothing()
    {
        var reader = new EventReader(new MemoryStream(Chunks(Inputs.Drive)));
        Assert.True(reader.TryRead(out _) && reader.TryRead(out _));

        (long before, int count) = (GC.GetAllocatedBytesForCurrentThread(), 0);
        while (reader.TryRead(out _))
        {
            count++;
        }

        Assert.Equal((before, true), (GC.GetAllocatedBytesForCurrentThread(), count > 100));
    }
}
