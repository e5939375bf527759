using System.Text.Json;
using Earshot.Control;
using Earshot.Host;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class RecognizeCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_command_is_printed_with_its_time()
    {
        Call call = Call.Device(["recognize", Inputs.DrivePath]).Succeeded();

        Assert.Empty(call.Error);
        Assert.Equal(Inputs.DriveWords.Length, call.OutputLines.Length);
        Assert.Matches(@"^ +1\.\d\d - +1\.\d\d s  go  \(\d\.\d\d\)$", call.OutputLines[0]);
    }

    [Fact]
    public void JSON_has_the_documented_fields_and_keeps_the_file_name_as_text()
    {
        string path = _scratch.Write("@a 'drive' {é}\u00a0.wav", Inputs.Drive);
        JsonElement[] events = Call.Device(["recognize", "--json", path]).Succeeded().Json;

        foreach ((JsonElement json, Recognition heard) in events.Zip(Stages.Recognize(Inputs.Drive)))
        {
            Assert.Equal(
                ["event", "file", "start", "end", "text", "confidence", "intent", "slots", "values"],
                json.EnumerateObject().Select(field => field.Name));
            Assert.Equal("command", json.GetProperty("event").GetString());
            Assert.Equal(path, json.GetProperty("file").GetString());
            Assert.Equal(heard.Start.TotalSeconds, json.GetProperty("start").GetDouble(), tolerance: 1e-9);
            Assert.Equal(heard.End.TotalSeconds, json.GetProperty("end").GetDouble(), tolerance: 1e-9);
            Assert.Equal(Math.Floor(heard.Confidence * 1000) / 1000, json.GetProperty("confidence").GetDouble());
            Assert.Equal(heard.Text, json.GetProperty("intent").GetString());
        }

        Assert.Equal(Inputs.DriveWords, Texts(events));
    }

    [Fact]
    public void Standard_input_at_48_kHz_in_stereo_gives_the_same_words()
    {
        short[] drive = Inputs.Drive;
        IEnumerable<double> samples = Enumerable.Range(0, 6 * (drive.Length - 1))
            .Select(i => double.Lerp(drive[i / 6], drive[i / 6 + 1], i / 2 % 3 / 3.0) / 32768);
        byte[] stream = Wav.Encode(samples, Wav.Pcm, 24, 48000, 2).Patched(40, 0, 4);

        Assert.Equal(Inputs.DriveWords, Texts(Call.Device(["recognize", "--json", "-"], stream).Succeeded().Json));
    }

    [Fact]
    public void Single_gives_one_result_for_each_file()
    {
        string[] files = [.. Enumerable.Range(0, 8).Select(i => _scratch.Write($"{i}.wav", Inputs.DriveWord(i)))];
        Call call =
            Call.Device(["recognize", "--json", "--single", "--threshold", "0", "--model", Inputs.ModelPath, .. files]);
        Assert.Equal(Inputs.DriveWords, Texts(call.Succeeded().Json));
    }

    [Fact]
    public void All_shows_the_rejected_utterances_among_the_commands()
    {
        string path = _scratch.Write("a.wav", [.. Enumerable.Reverse(Inputs.DriveWord(1)), .. Inputs.DriveWord(2)]);
        Call Recognize(params string[] options) => Call.Device(["recognize", path, .. options]).Succeeded();

        Assert.Equal(["right"], Texts(Recognize("--json").Json));
        Assert.Equal(
            ["rejected", "command"],
            Recognize("--json", "--all").Json.Select(json => json.GetProperty("event").GetString()).Distinct());
        Assert.Contains("rejected", Recognize("--all").OutputLines[0], StringComparison.Ordinal);
        Assert.Equal(Recognize().OutputLines, Recognize("--all").OutputLines[^1..]);
    }

    [Fact]
    public void The_options_for_experiments_reach_the_recognizer()
    {
        short[] noise = Signals.Noise(Inputs.Drive.Length, 2500, seed: 1);
        string path = _scratch.Write("noisy.wav", Signals.Make(noise.Length, i => Inputs.Drive[i] + noise[i]));
        string With(params string[] options) =>
            Call.Device(["recognize", "--json", "--threshold", "0", path, .. options]).Succeeded().Output;

        Assert.Equal(With(), With("--compensation", "mmse", "--n-best", $"{Model.BuiltIn.FrontEnd.Settings.NBest}"));
        Assert.Equal(With("--n-best", "all"), With("--n-best", "5000"));
        Assert.Distinct([With(), With("--compensation", "none"), With("--n-best", "1"), With("--n-best", "all")]);
    }

    [Fact]
    public void Bad_files_get_one_line_each_and_the_others_are_still_done()
    {
        string[] bad =
        [
            _scratch["missing.wav"],
            _scratch.Folder,
            _scratch.Write("song.wav", "ID3 and so on"),
            _scratch.Write("empty.wav", ""),
            "",
        ];
        Call call = Call.Device(["recognize", "--json", .. bad, Inputs.DrivePath]);

        Assert.Equal(1, call.ExitCode);
        Assert.Equal(Inputs.DriveWords, Texts(call.Json));
        Assert.Collection(
            call.ErrorLines,
            line => Assert.Equal($"earshot: {bad[0]}: no such file or folder; check the path", line),
            line => Assert.Equal($"earshot: {bad[1]}: this is a folder; name a file", line),
            line => Assert.StartsWith($"earshot: {bad[2]}: not a WAV file; convert", line, StringComparison.Ordinal),
            line => Assert.StartsWith($"earshot: {bad[3]}: it is empty", line, StringComparison.Ordinal),
            line => Assert.Contains("file name is empty", line, StringComparison.Ordinal));
    }

    [Fact]
    public void A_recording_cut_short_is_used_with_a_warning()
    {
        Call call = Call.Device(["recognize", "--json", _scratch.Write("cut.wav", Wav.Of(Inputs.Drive)[..128_000])])
            .Succeeded();
        Assert.Equal(Inputs.DriveWords[..2], Texts(call.Json));
        Assert.Contains("shorter than its header says", Assert.Single(call.ErrorLines), StringComparison.Ordinal);
    }

    [Fact]
    public void A_confidence_just_under_a_threshold_is_not_printed_as_reaching_it()
    {
        var heard = new Recognition(
            "down", Model.BuiltIn.Grammar.Interpret([0]), default, default, confidenceQ15: (int)(0.7 * (1 << 15)));

        Assert.EndsWith("(0.69)", EventText.Of(heard, null), StringComparison.Ordinal);
        Assert.Contains(":0.699,", EventJson.Of(heard, null), StringComparison.Ordinal);
    }

    [Fact]
    public void A_bad_model_is_named()
    {
        string path = _scratch.Write("cut.earshot", File.ReadAllBytes(Inputs.ModelPath)[..1000]);
        Call.Device(["recognize", "--model", path, Inputs.DrivePath]).Refused(1, path, "cut short");
    }

    [Theory]
    [InlineData("", "earshot --help")]
    [InlineData("recognise x.wav", "there is no command recognise (did you mean recognize?); see earshot --help")]
    [InlineData("x.wav", "there is no command x.wav (use recognize, listen, serve, try, devices or bench)")]
    [InlineData("--json recognize x.wav", "--json goes after recognize")]
    [InlineData("listen --dry-run", "there is no option --dry-run; see earshot listen --help")]
    [InlineData("recognize", "earshot recognize --help")]
    [InlineData("recognize x.wav --jsn", "there is no option --jsn (did you mean --json?)")]
    [InlineData("recognize x.wav --threshold 1.5", "--threshold takes a number from 0 to 1")]
    [InlineData("recognize x.wav --threshold 0,5", "--threshold takes a number from 0 to 1")]
    [InlineData("recognize x.wav --threshold NaN", "--threshold takes a number from 0 to 1")]
    [InlineData("recognize x.wav --threshold", "--threshold")]
    [InlineData("recognize x.wav --n-best 0", "--n-best takes")]
    [InlineData("recognize x.wav --compensation wiener", "mmse, none, model or jud")]
    public void A_wrong_call_exits_with_2(string line, string cause) =>
        Call.Device(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Refused(2, cause);

    private static string[] Texts(JsonElement[] events) =>
        [.. events.Select(json => json.GetProperty("text").GetString()!)];
}
