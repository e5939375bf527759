using System.Text;
using System.Xml.Linq;

namespace Earshot.Tests.Published;

/// <summary>The size and the protections of the published files, and that trimming took nothing they need.</summary>
public sealed class ImageTests
{
    [Fact]
    public void The_ARM64_program_is_at_most_15_MB() =>
        Assert.InRange(new FileInfo(Inputs.Arm64Program).Length, 1, 15_000_000);

    [Fact]
    public void Both_programs_are_position_independent_with_read_only_relocations_and_no_executable_stack() =>
        Assert.All([Inputs.X64Program, Inputs.Arm64Program], program =>
        {
            string headers =
                Call.Process(["readelf", "--wide", "--file-header", "--segments", "--dynamic", program]).Output;

            Assert.All(
                [@"Type:\s+DYN\b", @"Flags:.*\bNOW\b.*\bPIE\b", @"\bGNU_RELRO\b", @"GNU_STACK .* RW +0"],
                protection => Assert.Matches(protection, headers));
        });

    [Theory]
    [InlineData("ISO8859_5", 28595, "свет")]
    [InlineData("Cp1251", 1251, "свет")]
    [InlineData("KOI8_R", 20866, "свет")]
    [InlineData("windows-1250", 1250, "světlo")]
    [InlineData("Latin1", 1252, "œil")]
    [InlineData("Cp1255", 1255, "אור")]
    [InlineData("SJIS", 932, "表示")]
    [InlineData("JIS", 50220, "表示")]
    [InlineData("EUC_KR", 51949, "조명")]
    [InlineData("GB2312", 936, "灯光")]
    public void A_grammar_is_read_in_its_declared_encoding_without_the_runtimes_tables(
        string name, int page, string value)
    {
        using var scratch = new Scratch();
        string text = $"#JSGF V1.0 {name};\ngrammar g;\npublic <{value}> = lights on;";
        string grammar = scratch.Write("g", CodePagesEncodingProvider.Instance.GetEncoding(page)!.GetBytes(text));
        string[] call = ["try", "--json", "--grammar", grammar, "lights on"];

        Assert.All(
            [Call.Process([Inputs.X64Program, .. call]), Call.Device(call)],
            run => Assert.Equal(value, run.Succeeded().Json[0].GetProperty("intent").GetString()));
    }

    [Fact]
    public void Only_data_is_left_out_by_hand_and_no_code_is_stubbed() => Assert.Equal(
        ["linker", "assembly", "resource"],
        XDocument.Load(Repository.PathOf("firmware-host/left-out.xml")).Descendants()
            .Select(element => element.Name.LocalName)
            .Distinct());

    [Theory]
    [InlineData("")]
    [InlineData("recognise")]
    [InlineData("recognize")]
    [InlineData("recognize --jsn a.wav")]
    [InlineData("recognize a.wav --threshold high")]
    [InlineData("recognize a.wav --model")]
    [InlineData("[suggest] recognise")]
    [InlineData("recognise --help")]
    [InlineData("--version recognise")]
    public void A_wrong_call_is_answered_as_by_the_untrimmed_program(string line)
    {
        string[] arguments = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(
            Call.Process([.. Call.Built("earshot"), .. arguments]), Call.Process([Inputs.X64Program, .. arguments]));
    }
}
