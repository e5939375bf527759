namespace Earshot.Tests.Unit.Robustness;

public sealed class TextStaysTextTests : IDisposable
{
    private const string Awkward = "a \"b\" \\ <i>&'$(x)é😀";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_file_name_cannot_break_a_line_or_steer_the_terminal()
    {
        string good = _scratch.Write("a\nb\e[2J.wav", Inputs.DriveWord(0));

        Call call = Call.Device(["recognize", good, _scratch["c\nd\a.wav"]]);

        call.Refused(1, @"c\x0Ad\x07.wav: no such file");
        Assert.Contains(@"a\x0Ab\x1B[2J.wav", Assert.Single(call.OutputLines), StringComparison.Ordinal);
        Assert.Equal(good, Call.Device(["recognize", "--json", good]).Json.Single().GetProperty("file").GetString());
    }

    [Theory]
    [InlineData(@"T\374r/a.wav")]
    [InlineData(@"go/\374.wav")]
    public void A_name_that_is_not_UTF8_is_called_that(string name)
    {
        // The runtime cannot name such a file, not even to delete it.
        string script = $"cd '{_scratch.Folder}'; f=$(printf 't/{name}'); install -D /dev/null \"$f\"; "
            + "trap 'rm -r t' EXIT; \"$@\"";

        Confined.Run(script, "earshot-model", "evaluate", Inputs.ModelPath, "t").Refused(1, "its name is not UTF-8");
    }

    [Fact]
    public void A_folder_that_cannot_be_read_hides_no_other_fault()
    {
        string script = $"cd '{_scratch.Folder}'; mkdir -p \"$(printf 't/a\\374')\" t/go; trap 'rm -r t' EXIT; \"$@\"";

        Assert.Collection(
            Confined.Run(script, "earshot-model", "evaluate", Inputs.ModelPath, "t").ErrorLines,
            line => Assert.Contains("its name is not UTF-8", line, StringComparison.Ordinal),
            line => Assert.Contains("t/go: no WAV files", line, StringComparison.Ordinal));
    }

    [Fact]
    public void A_slots_name_comes_back_from_JSON_as_it_was_written()
    {
        string grammar = _scratch.Write("g", $"public <a> = lamp {{{Awkward.Replace(@"\", @"\\")}}} on;");
        Call.Tool(Stored.Compile(grammar, _scratch["m"])).Succeeded();

        Call typed = Call.Device(["try", "--model", _scratch["m"], "--json", "lamp on"]);
        Call facts = Call.Tool("inspect", _scratch["m"], "--json");

        Assert.Equal("lamp", typed.Json.Single().GetProperty("slots").GetProperty(Awkward).GetString());
        Assert.Equal(Awkward, facts.Json.Single().GetProperty("slots")[0].GetString());
    }

    [Fact]
    public void A_manifests_labels_stay_text_in_JSON_and_in_the_report()
    {
        _scratch.Write("a.wav", Inputs.DriveWord(0));
        string quoted = $"\"{Awkward.Replace("\"", "\"\"")}\"";
        string manifest = _scratch.Write("<u>.csv", $"path,text,{quoted}\na.wav,go,{quoted}\na.wav,a<s>b,x\n");

        Call call = Call.Tool("evaluate", Inputs.ModelPath, manifest, "--json", "--report", _scratch["page.html"]);

        Assert.Contains(
            call.Succeeded().Json.Single().GetProperty("groups").EnumerateArray(),
            group => group.GetProperty("labels").TryGetProperty(Awkward, out var label) && $"{label}" == Awkward);
        string page = File.ReadAllText(_scratch["page.html"]);
        Assert.Contains("&lt;i&gt;&amp;", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<[ius]>", page);
    }

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void Numbers_are_the_same_in_every_locale(string program)
    {
        string[] arguments = Confined.PlainCallOf(program);

        Call german = Confined.Run("LANG=de_DE.UTF-8 LANGUAGE=de env LC_ALL=de_DE.UTF-8 \"$@\"", program, arguments);

        Assert.Matches(@"0\.\d", german.Output);
        Assert.Equal(program == "earshot" ? Call.Device(arguments) : Call.Tool(arguments), german);
    }
}
