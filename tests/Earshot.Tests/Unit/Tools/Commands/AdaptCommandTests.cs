using System.Text;
using Earshot.CommandLine;
using Earshot.Tests.Unit.Tools.Adaptation;

namespace Earshot.Tests.Unit.Tools.Commands;

public sealed class AdaptCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Out => _scratch["out.earshot"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("channel")]
    [InlineData("ratz")]
    [InlineData("KLFA")]
    [InlineData("klfa-paper")]
    [InlineData("fmllr")]
    [InlineData("mllr")]
    [InlineData("map")]
    [InlineData("klfa+map")]
    public void Each_method_makes_a_trained_model_surer_of_other_takes(string method)
    {
        Call call = Adapt(FarDrive.Write(_scratch, isPaired: true), "--method", method).Succeeded();

        Assert.Matches(@"^16 utterances with \d s of words: 16 transcribed, 16 paired\n.*: adapted by", call.Output);
        Assert.DoesNotContain("warning", call.Error, StringComparison.Ordinal);
        FarDrive.AssertSurer(Model.Load(FarDrive.ModelPath), Out, Inputs.Drive, Inputs.DriveWords);
    }

    [Fact]
    public void The_papers_KLFA_is_refused_for_a_network() =>
        Call.Tool(
            "adapt", Stored.PathOf("network.earshot", "1.1"), Inputs.DrivePath, "--method", "klfa-paper", "--out", Out)
            .Refused(ExitCode.BadInput, "needs likelihoods", "--method klfa");

    [Fact]
    public void Loose_recordings_need_no_text()
    {
        _scratch.Write("drive/a.wav", FarDrive.Hear([.. Inputs.Drive, .. Inputs.Drive], seed: 1));
        string other = _scratch.Write("b.WAV", FarDrive.Hear(Inputs.Drive, seed: 2));

        Assert.Contains(": 0 transcribed", Adapt(_scratch["drive"], other, "--method", "klfa").Succeeded().Output);
        FarDrive.AssertSurer(Model.Load(FarDrive.ModelPath), Out, Inputs.Drive, Inputs.DriveWords);
    }

    [Fact]
    public void A_manifest_saved_another_way_gives_the_same_model_as_its_folder_does()
    {
        string[] rows = File.ReadAllLines(FarDrive.Write(_scratch, isPaired: true));
        Adapt(_scratch["takes"], "--method", "ratz").Succeeded();
        byte[] expected = File.ReadAllBytes(Out);

        IEnumerable<string> turned = rows.Select(row => row.Replace('/', '\\').Split('\t'))
            .Select(cells => $" {cells[2]} ;{cells[1].ToUpperInvariant()};{cells[0]}\r\n");
        byte[] saved = Encoding.Unicode.GetBytes($"\uFEFFMy car\r\n\r\n{string.Concat(turned)}");
        Adapt(_scratch.Write("takes/other.csv", saved), "--method", "ratz").Succeeded();
        Assert.Equal(expected, File.ReadAllBytes(Out));
    }

    [Fact]
    public void An_adapted_model_can_be_adapted_again_and_inspect_shows_what_it_has()
    {
        string model = _scratch.Write("first.earshot", FarDrive.CorrectedBytes);
        Call.Tool("adapt", model, FarDrive.Write(_scratch), "--method", "map", "--out", Out).Succeeded();

        Assert.Matches("bands +equalised, with 32 corrections", Call.Tool("inspect", Out).Succeeded().Output);
        Assert.Matches("bands +not equalised, with 0", Call.Tool("inspect", Inputs.ModelPath).Succeeded().Output);
        FarDrive.AssertSurer(Model.Load(FarDrive.ModelPath), Out, Inputs.Drive, Inputs.DriveWords);
    }

    [Theory]
    [InlineData("go")]
    [InlineData("")]
    public void Too_little_speech_writes_nothing_and_empty_or_extreme_recordings_do_no_harm(string text)
    {
        short[][] recordings = [Inputs.DriveWord(0), [], [5], new short[8000], Signals.Extremes.Values.First()[..900]];
        string rows =
            string.Concat(recordings.Select((own, i) => $"{_scratch.Write($"{i}.wav", own)},{text},{i}.wav\n"));

        Adapt(_scratch.Write("m.csv", $"path,text,close\n{rows}")).Refused(1, "too little speech", "record more");
        Assert.False(File.Exists(Out));
    }

    [Theory]
    [InlineData("model")]
    [InlineData("takes/manifest.tsv")]
    [InlineData("takes/3.wav")]
    [InlineData("takes/close/3.wav")]
    public void No_input_is_replaced(string name)
    {
        string model = _scratch.Write("model", File.ReadAllBytes(Inputs.ModelPath));
        FarDrive.Write(_scratch, isPaired: true);
        Call.Tool("adapt", model, _scratch["takes"], "--out", _scratch[name])
            .Refused(1, "uses this file for something else");
    }

    [Theory]
    [InlineData("current", "models/first")]
    [InlineData("models/first", "linked/first")]
    public void The_model_is_not_replaced_under_another_name(string model, string output)
    {
        _scratch.Write("models/first", File.ReadAllBytes(Inputs.ModelPath));
        Directory.CreateSymbolicLink(_scratch["linked"], "models");
        File.CreateSymbolicLink(_scratch["current"], "linked/first");
        Call.Tool("adapt", _scratch[model], Inputs.DrivePath, "--out", _scratch[output]).Refused(1, "something else");
    }

    [Fact]
    public void Every_missing_file_is_named_with_its_row()
    {
        Call call = Adapt(_scratch.Write("m.csv", $"path,close\nfar.wav,\n{Inputs.DrivePath},near.wav\n"));

        Assert.Equal(1, call.ExitCode);
        Assert.Matches(@"m.csv:2: .*far.wav: no such file.*\n.*m.csv:3: .*near.wav: no such file", call.Error);
    }

    [Theory]
    [InlineData("ratz", 1, "ratz needs pairs")]
    [InlineData("splice", 2, "takes channel, ratz, klfa, fmllr, mllr, map, klfa+map or klfa-paper")]
    public void A_method_that_cannot_run_is_refused(string method, int exitCode, string cause) =>
        Adapt(Inputs.DrivePath, "--method", method).Refused(exitCode, cause);

    private Call Adapt(params string[] arguments) =>
        Call.Tool(["adapt", FarDrive.ModelPath, .. arguments, "--out", Out]);
}
