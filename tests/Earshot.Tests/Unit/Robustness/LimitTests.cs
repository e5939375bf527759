namespace Earshot.Tests.Unit.Robustness;

/// <summary>Past each limit of docs/limits.md comes one line, within a cap on memory and on processor time.</summary>
public sealed class LimitTests : IDisposable
{
    /// <summary>Several times what the slowest refusal takes in a debug build. It catches work without end.</summary>
    private const int MaxSeconds = 30;

    private const int SmallMiB = 64, LargeMiB = 640;

    private static readonly byte[] Short = Wav.Of(new short[1000]);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(22, 2, 65, "65 channels")]
    [InlineData(22, 2, 65535, "65535 channels")]
    [InlineData(24, 4, 384_001, "384001 Hz")]
    [InlineData(24, 4, 1, "1 Hz")]
    [InlineData(16, 4, 0x7FFF_FFF0, "the WAV file ends")]
    public void A_WAV_header_past_a_limit_is_refused(int offset, int length, int value, string cause) =>
        Device("recognize", _scratch.Write("a.wav", Short.Patched(offset, value, length))).Refused(1, cause);

    [Fact]
    public void Talk_without_a_pause_is_cut_into_utterances_and_takes_no_more_memory()
    {
        short[] words = [.. Enumerable.Range(0, 8).SelectMany(word => Inputs.DriveWord(word)[11000..15500])];
        string path = _scratch.Write("talk.wav", [.. Enumerable.Repeat(words, 40).SelectMany(samples => samples)]);

        double[] lengths =
        [
            .. Device("recognize", "--all", "--json", path).Succeeded().Json
                .Select(line => line.GetProperty("end").GetDouble() - line.GetProperty("start").GetDouble()),
        ];

        Assert.InRange(lengths.Length, 3, 100);
        Assert.All(lengths, seconds => Assert.InRange(seconds, 0, 30));
    }

    [Theory]
    [InlineData(256 << 20, "cut short")]
    [InlineData((256 << 20) + 1, "limit of 256 MiB")]
    public void The_length_that_a_model_claims_allocates_nothing(int length, string cause)
    {
        string path = _scratch.Write("model", Stored.Bytes("trained.earshot").Patched(12, length, 4));

        Device("recognize", "--model", path, Inputs.DrivePath).Refused(1, path, cause);
    }

    [Theory]
    [InlineData("--config", "limit of 1 MiB")]
    [InlineData("--board", "limit of 1 MiB")]
    [InlineData("--model", "not an Earshot model")]
    public void An_endless_file_is_refused_on_the_device(string option, string cause) =>
        Device("listen", option, "/dev/zero", "--device", "none").Refused(1, "/dev/zero", cause);

    [Fact]
    public void An_endless_file_is_refused_by_the_tool()
    {
        Tool(Stored.Compile("/dev/zero", _scratch["out"])).Refused(1, "limit of 4 MiB");
        Tool(Stored.Compile(Stored.PathOf("house.gram"), _scratch["out"], "/dev/zero")).Refused(1, "limit of 64 MiB");
        Tool("train", "/dev/zero", "--out", _scratch["out"]).Refused(1, "limit of 64 MiB");
    }

    [Theory]
    [InlineData("deep", "nest beyond the limit of 100")]
    [InlineData("doubling", "limit of 500,000 steps")]
    [InlineData("wordy", "limit of 50,000 different words")]
    public void A_grammar_past_a_limit_is_refused(string kind, string cause)
    {
        string text = kind switch
        {
            "deep" => $"public <a> = {new string('(', 1_000_000)}",
            "doubling" => $"public <a> = <r0>; {Each(60, i => $"<r{i}> = <r{i + 1}> <r{i + 1}>;")} <r60> = on;",
            _ => Each(50_001, Word),
        };

        Tool(Stored.Compile(_scratch.Write("g", text), _scratch["out"])).Refused(1, cause);
    }

    [Fact]
    public void A_configuration_that_nests_without_end_is_refused() =>
        Device("try", "--config", _scratch.Write("c", $"a = {new string('[', 500_000)}"), "go")
            .Refused(1, "too deeply");

    [Fact]
    public void Transcripts_past_a_limit_are_refused()
    {
        _scratch.Write("a.wav", Inputs.DriveWord(0));
        string wordy = _scratch.Write("wordy", $"path,text\n{Each(1001, i => $"a.wav,{Word(i)}")}");
        string endless = _scratch.Write("long", $"path,text\na.wav,{Each(10_001, _ => "go").Replace('\n', ' ')}");

        Tool("train", wordy, "--out", _scratch["out"]).Refused(1, "limit of 1,000");
        Tool("evaluate", Inputs.ModelPath, endless).Refused(1, "long:2", "limit of 10,000 words");
    }

    [Fact]
    public void A_recording_of_many_hours_is_refused_by_the_tool()
    {
        string path = _scratch.Write("go/day.wav", Short.Claiming(0, 0));
        using (FileStream sparse = File.OpenWrite(path))
        {
            sparse.SetLength(24L * 3600 * Recognizer.SampleRate * sizeof(short));
        }

        Tool("evaluate", Inputs.ModelPath, _scratch.Folder).Refused(1, path, "limit of 4 hours");
    }

    [Fact]
    public void Memory_that_runs_out_within_the_limits_gets_one_line() =>
        Capped(SmallMiB, "earshot-model", ["train", "/dev/zero", "--out", _scratch["out"]])
            .Refused(1, "not enough memory");

    private static Call Device(params string[] arguments) => Capped(SmallMiB, "earshot", arguments);

    private static Call Tool(params string[] arguments) => Capped(LargeMiB, "earshot-model", arguments);

    private static Call Capped(int heapMiB, string program, string[] arguments) => Confined.Run(
        $"ulimit -t {MaxSeconds}; DOTNET_GCHeapHardLimit={heapMiB << 20:X} exec \"$@\"", program, arguments);

    private static string Each(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static string Word(int number) => string.Concat($"{number}".Select(digit => (char)(digit - '0' + 'a')));
}
