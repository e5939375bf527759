using System.Text.RegularExpressions;

namespace Earshot.Tests.Unit.Robustness;

/// <summary>A full disk, a kill and a closed pipe. A cap on the size of files brings the first two about.</summary>
public sealed class OutputTests : IDisposable
{
    private const string Full = "trap '' XFSZ; ulimit -f 8; exec \"$@\"", Killing = "ulimit -f 8; exec \"$@\"";
    private const string Closed = "exec 3> >(true); wait $!; \"$@\" >&3";

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Writers => ["compile", "quantize", "explain"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Writers))]
    public void A_disk_that_fills_gets_one_line_and_the_old_file_stays(string command)
    {
        string path = _scratch.Write("out.png", "precious");

        Call call = Confined.Run(Full, "earshot-model", Writing(command, path));

        (call with { Error = Regex.Replace(call.Error, ".*no font.*\n", "") }).Refused(1, path, "largest size");
        AssertOnly(path, "precious");
    }

    [Fact]
    public void A_kill_in_the_middle_of_writing_leaves_the_old_file_and_no_other()
    {
        const int KilledBySigxfsz = 128 + 25;
        string path = _scratch.Write("out", "precious");

        Assert.Equal(KilledBySigxfsz, Confined.Run(Killing, "earshot-model", Writing("quantize", path)).ExitCode);

        AssertOnly(path, "precious");
    }

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void A_full_output_is_called_a_full_disk(string program) =>
        Confined.Run("\"$@\" >/dev/full", program, Confined.PlainCallOf(program))
            .Refused(1, "standard output: the disk is full");

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void A_pipe_that_nobody_reads_ends_the_program_quietly(string program)
    {
        Assert.Equal(new Call(0, "", ""), Confined.Run(Closed, program, Confined.PlainCallOf(program)));
        Assert.Equal(new Call(0, "", ""), Confined.Run(Closed, program, "--help"));
    }

    [Fact]
    public void A_report_is_written_though_nobody_reads_the_tables()
    {
        string[] call = ["evaluate", Stored.PathOf("trained.earshot"), Stored.PathOf("manifest.tsv")];

        Confined.Run(Closed, "earshot-model", [.. call, "--report", _scratch["page"]]).Succeeded();

        Assert.Contains("<h2>Confusions</h2>", File.ReadAllText(_scratch["page"]), StringComparison.Ordinal);
    }

    [Fact]
    public void An_endless_stream_ends_when_its_reader_does()
    {
        string script = $"while cat '{Inputs.DrivePath}'; do :; done | timeout 120 \"$@\" | head -n 1; "
            + "exit ${PIPESTATUS[1]}";

        Call call = Confined.Run(script, "earshot", "recognize", "-").Succeeded();

        Assert.Contains(" go ", call.Output, StringComparison.Ordinal);
        Assert.Empty(call.Error);
    }

    [Fact]
    public void An_error_stream_that_is_full_costs_no_result()
    {
        Call call = Confined.Run("\"$@\" 2>/dev/full", "earshot", "recognize", _scratch["none"], Inputs.DrivePath);

        Assert.Equal((1, Inputs.DriveWords.Length), (call.ExitCode, call.OutputLines.Length));
    }

    [Fact]
    public void A_link_is_followed_and_the_file_keeps_its_mode()
    {
        string target = _scratch.Write("models/real", "old"), link = _scratch["link"];
        File.CreateSymbolicLink(link, "models/real");

        Call call = Confined.Run(
            $"chmod 640 '{target}'; \"$@\" >&2; stat -c %a '{target}'", "earshot-model", Writing("quantize", link));

        Assert.Equal(("models/real", "640\n"), (new FileInfo(link).LinkTarget, call.Output));
        Assert.Equal(5, Model.Load(target).Words.Count);
    }

    [Fact]
    public void A_named_pipe_is_written_to_and_not_replaced()
    {
        (string pipe, string copy) = (_scratch["pipe"], _scratch["copy"]);
        string script = $"mkfifo '{pipe}'; timeout 120 cat '{pipe}' >'{copy}' & \"$@\" && wait && test -p '{pipe}'";

        Confined.Run(script, "earshot-model", Writing("quantize", pipe)).Succeeded();

        Assert.Equal(5, Model.Load(copy).Words.Count);
    }

    [Fact]
    public void A_model_is_not_mixed_with_its_summary()
    {
        Confined.Run("\"$@\"", "earshot-model", Writing("quantize", "/dev/stdout")).Refused(1, "gets the summary");
        Confined.Run("\"$@\" >/dev/null", "earshot-model", Writing("quantize", "/dev/null")).Succeeded();
    }

    [Fact]
    public void A_picture_is_not_saved_under_another_formats_name() =>
        Call.Tool(Writing("explain", _scratch["a.jpg"])).Refused(2, ".png");

    [Fact]
    public void No_input_is_replaced_under_any_of_its_names()
    {
        string[] inputs = ["house.gram", "things.gram", "house.dict"];
        Array.ForEach(inputs, name => _scratch.Write($"in/{name}", Stored.Bytes(name)));
        Directory.CreateSymbolicLink(_scratch["alias"], _scratch["in"]);

        Assert.All(inputs, name =>
        {
            Call.Tool(Stored.Compile(_scratch["in/house.gram"], _scratch[$"alias/{name}"], _scratch["in/house.dict"]))
                .Refused(1, name, "for something else");
            Assert.Equal(Stored.Bytes(name), File.ReadAllBytes(_scratch[$"in/{name}"]));
        });
    }

    private static string[] Writing(string command, string path) => command switch
    {
        "compile" =>
            [.. Stored.Compile(Stored.PathOf("house.gram"), path), "--bridge", Stored.PathOf("phones.bridge")],
        "quantize" => [command, Stored.PathOf("trained.master"), "--out", path],
        _ => [command, Stored.PathOf("trained.earshot"), Stored.PathOf("spoken.wav"), "--out", path],
    };

    private void AssertOnly(string path, string contents)
    {
        Assert.Equal([path], Directory.GetFiles(_scratch.Folder));
        Assert.Equal(contents, File.ReadAllText(path));
    }
}
