using System.Text.Json;
using Earshot.Tests.Unit.Tools.Adaptation;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class BenchCommandTests : IDisposable
{
    private static readonly Lazy<JsonElement> BuiltIn = new(() => Bench());

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_fields_keep_their_names() => Assert.Equal(
        "processor architecture cores vectors native model file audioSeconds utterances commands passes "
        + "realTimeFactor frameUs(mean median p99 worst) "
        + "stageUsPerFrame(frontEnd noiseFollower endpointer compensation scoring background search critic) "
        + "delayMs(median worst) waitingMs(median worst) computingMs(median worst) "
        + "computingPercentOfUtterance(median worst) computingPercentOfSpeech(median worst) "
        + "startupMs peakMemoryBytes allocatedBytesPerFrame allocatedBytesPerResult checksum",
        Names(BuiltIn.Value));

    [Fact]
    public void Most_of_the_built_in_words_are_accepted_within_400_ms()
    {
        Assert.InRange(BuiltIn.Value.GetProperty("utterances").GetInt32(), 24, 30);
        Assert.InRange(BuiltIn.Value.GetProperty("commands").GetInt32(), 13, 24);
        Assert.InRange(Median(BuiltIn.Value, "waitingMs").GetDouble(), 300, 400);
    }

    [Fact]
    public void Gaussians_accept_most_of_them_after_their_pause()
    {
        int pauseMs = 10 * Inputs.Gaussians.Search.Endpoint.Frames;

        JsonElement figures = Bench("--model", Inputs.ModelPath);

        Assert.InRange(figures.GetProperty("utterances").GetInt32(), 24, 30);
        Assert.InRange(figures.GetProperty("commands").GetInt32(), 13, 24);
        Assert.InRange(Median(figures, "waitingMs").GetDouble(), pauseMs - 100, pauseMs + 100);
    }

    [Fact]
    public void Results_are_allocated_and_frames_are_not()
    {
        Assert.Equal(0, BuiltIn.Value.GetProperty("allocatedBytesPerFrame").GetDouble());
        Assert.InRange(BuiltIn.Value.GetProperty("allocatedBytesPerResult").GetDouble(), 1, 4096);
    }

    [Fact]
    public void The_checksum_follows_the_audio_and_not_the_files_name()
    {
        short[] go = Inputs.DriveWord(0), noise = Signals.Noise(go.Length, 1000, seed: 1);
        string? checksum = Checksum(_scratch.Write("a.wav", go));

        Assert.Equal(checksum, Checksum(_scratch.Write("b.wav", go)));
        Assert.NotEqual(checksum, Checksum(_scratch.Write("left.wav", Inputs.DriveWord(1))));
        Assert.NotEqual(checksum, Checksum(_scratch.Write("later.wav", (short[])[.. go[..1600], .. go])));
        Assert.NotEqual(
            checksum, Checksum(_scratch.Write("noisier.wav", Signals.Make(go.Length, at => go[at] + noise[at]))));
    }

    [Fact]
    public void The_checksum_follows_the_model()
    {
        string file = _scratch.Write("go.wav", Inputs.DriveWord(0));
        string adapted = _scratch.Write("adapted.earshot", FarDrive.CorrectedBytes);

        Assert.Equal(Checksum(file), Checksum(file, "--model", Inputs.StreamingModelPath));
        Assert.NotEqual(Checksum(file), Checksum(file, "--model", adapted));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(Signals.Rate)]
    public void Audio_without_an_utterance_has_no_delays(int sampleCount)
    {
        string file = _scratch.Write("zeros.wav", new short[sampleCount]);
        JsonElement figures = Bench(file);

        Assert.Equal(0, figures.GetProperty("utterances").GetInt32());
        Assert.Equal(JsonValueKind.Null, Median(figures, "computingMs").ValueKind);
        Assert.Matches(@"\n  computing, ms +- +-\n", Call.Device(["bench", file]).Succeeded().Output);
    }

    [Fact]
    public void An_utterance_that_the_file_cuts_off_has_no_waiting_time()
    {
        JsonElement figures = Bench(_scratch.Write("cut.wav", Inputs.Drive[..23200]));

        Assert.Equal(JsonValueKind.Null, Median(figures, "waitingMs").ValueKind);
        Assert.Equal(JsonValueKind.Number, Median(figures, "computingMs").ValueKind);
    }

    [Fact]
    public void Bad_input_is_refused_in_one_line()
    {
        string text = _scratch.Write("text", "nothing of the kind"u8.ToArray());

        Call.Device(["bench", _scratch["missing.wav"]]).Refused(1, "missing.wav", "no such file");
        Call.Device(["bench", text]).Refused(1, text, "not a WAV file");
        Call.Device(["bench", _scratch.Write("none.wav", Array.Empty<short>())]).Refused(1, "none.wav", "no samples");
        Call.Device(["bench", "-"]).Refused(1, "save it as a file");
        Call.Device(["bench", "--model", text]).Refused(1, text, "not an Earshot model");
        Call.Device(["bench", "--jsno"]).Refused(2, "there is no option --jsno");
        Call.Device(["bench", text, text]).Refused(2, "earshot bench --help");
    }

    private static JsonElement Bench(params string[] arguments) =>
        Assert.Single(Call.Device(["bench", "--json", .. arguments]).Succeeded().Json);

    private static string? Checksum(params string[] arguments) => Bench(arguments).GetProperty("checksum").GetString();

    private static JsonElement Median(JsonElement figures, string name) =>
        figures.GetProperty(name).GetProperty("median");

    private static string Names(JsonElement json) => string.Join(' ', json.EnumerateObject().Select(field =>
        field.Value.ValueKind == JsonValueKind.Object ? $"{field.Name}({Names(field.Value)})" : field.Name));
}
