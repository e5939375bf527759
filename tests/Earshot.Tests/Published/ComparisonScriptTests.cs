using System.Text;
using System.Text.Json;

namespace Earshot.Tests.Published;

/// <summary>tools/scripts/compare-pocketsphinx.py, on words of the drive.</summary>
public sealed class ComparisonScriptTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public ComparisonScriptTests()
    {
        _scratch.Write("take 0.wav", Inputs.DriveWord(0));
        _scratch.Write("take 1.wav", Inputs.DriveWord(1));
        _scratch.Write("take 2.wav", Inputs.DriveWord(2));
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_spreadsheets_manifest_is_scored_by_group_for_both_programs()
    {
        // The last row's text is wrong on purpose.
        string table = "\uFEFFPath; Text ;Noise;SNR\r\n\r\ntake 0.wav;Go;quiet;0\r\n"
            + "take 1.wav;left;car;10\r\ntake 2.wav;right;Street;10,0 dB\r\ntake 0.wav;left;street;5\r\n";
        JsonElement report = Assert.Single(Compare(Encoding.Unicode.GetBytes(table), "--json").Succeeded().Json);
        Dictionary<string, JsonElement> groups = report.GetProperty("groups").EnumerateArray()
            .ToDictionary(group => group.GetProperty("name").GetString()!);

        Assert.All(["earshot", "pocketsphinx"], program =>
        {
            double Accuracy(string group) => groups[group].GetProperty(program).GetDouble();

            Assert.Equal(75, Accuracy("all"));
            Assert.Equal(100, Accuracy("noise quiet"));
            Assert.Equal(50, Accuracy("noise street"));
            Assert.Equal(100, Accuracy("snr 10"));
            Assert.Equal(75, Accuracy("noisy: the mean of car, street"));
            Assert.InRange(report.GetProperty("peakMegabytes").GetProperty(program).GetDouble(), 1, 200);
        });
        Assert.DoesNotContain("snr 0", groups.Keys);
    }

    [Fact]
    public void The_tables_are_Markdown() => Assert.Contains(
        "| all | 1 | 100.0 | 100.0 |", Compare([.. "path\ttext\ntake 1.wav\tleft\n"u8]).Succeeded().OutputLines);

    [Fact]
    public void A_recording_is_found_as_Windows_or_macOS_would_find_it()
    {
        _scratch.Write("clips/cafe\u0301.wav", Inputs.DriveWord(1));

        Call call = Compare([.. "path,text\nClips\\CAFÉ.wav,left\n"u8]).Succeeded();

        Assert.Contains("| all | 1 | 100.0 | 100.0 |", call.OutputLines);
    }

    [Theory]
    [InlineData("take 0.wav,\n,go\n", "no text", "no path")]
    [InlineData("none.wav,go\nfiles.tsv,go\n", "no such file", "not 16 kHz")]
    public void All_bad_rows_or_recordings_are_listed_at_once(string rows, string second, string third) =>
        Assert.Collection(
            Compare(Encoding.UTF8.GetBytes($"path,text\n{rows}")).ErrorLines,
            line => Assert.Matches($"files.tsv:2: .*{second}", line),
            line => Assert.Matches($"files.tsv:3: .*{third}", line));

    [Fact]
    public void A_full_output_gets_one_line()
    {
        string[] command = CommandFor([.. "path,text\ntake 0.wav,go\n"u8]);

        Call.Process(["sh", "-c", "\"$@\" >/dev/full", "-", .. command]).Refused(1, "the output", "make room");
    }

    [Fact]
    public void Other_audio_is_refused_with_the_command_that_converts_it()
    {
        _scratch.Write("fast.wav", Wav.Encode(new double[100], Wav.Pcm, 16, 48000, 2));
        Compare([.. "path,text\nfast.wav,go\n"u8]).Refused(1, "files.tsv:2", "fast.wav", "sox");
    }

    [Fact]
    public void A_word_that_PocketSphinx_cannot_say_is_named() =>
        Compare([.. "path,text\ntake 0.wav,zzyzzq\n"u8], "--model", Inputs.ModelPath)
            .Refused(1, "zzyzzq", "--dictionary");

    [Fact]
    public void PocketSphinx_has_all_the_built_in_words_to_choose_from() => Assert.Contains(
        "| all | 1 | 0.0 | 0.0 |", Compare([.. "path\ttext\ntake 1.wav\tgo\n"u8]).Succeeded().OutputLines);

    [Fact]
    public void A_grammar_with_an_undefined_rule_is_refused() => Compare(
        [.. "path,text\ntake 0.wav,go\n"u8],
        "--grammar",
        _scratch.Write("bad.gram", "#JSGF V1.0;\ngrammar bad;\npublic <a> = go | <b>;\n")).Refused(1, "<b>");

    private Call Compare(byte[] manifest, params string[] options) =>
        Call.Process([.. CommandFor(manifest), .. options]);

    private string[] CommandFor(byte[] manifest)
    {
        string[] searched = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        foreach ((string program, string package) in
            new[] { ("python3", "python3"), ("pocketsphinx_batch", "pocketsphinx"), ("time", "time") })
        {
            Assert.SkipUnless(
                searched.Any(place => File.Exists(Path.Combine(place, program))), $"Install Debian's {package}.");
        }

        return
        [
            "python3", Repository.PathOf("tools/scripts/compare-pocketsphinx.py"),
            _scratch.Write("files.tsv", manifest), "--earshot", Inputs.X64Program, "--hmm", Inputs.PhoneModel,
        ];
    }
}
