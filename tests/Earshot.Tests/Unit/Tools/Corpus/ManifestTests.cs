using System.Text;
using Earshot.Text;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Tools.Corpus;

public sealed class ManifestTests : IDisposable
{
    private const string Clean = "path\ttext\nclips/à 1.wav\tcafé\nclips/2.wav\tit's on\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("path\ttext\r\nclips/à 1.wav\tcafé\r\nclips/2.wav\tit's on")]
    [InlineData("path\ttext\rclips/à 1.wav\tcafé\rclips/2.wav\tit's on\r")]
    [InlineData("My recordings, \"March\"\n\n Text ; PATH ;\n;;\nCAFÉ; clips\\à 1.wav ;\n\nIt’s  on;clips\\2.wav;\n")]
    [InlineData("\"path\",\"text\",\"note\"\n\"clips/à 1.wav\",\"café\",\"a, \"\"b\"\"\"\nclips/2.wav,it's\u00a0on\n")]
    [InlineData("sep=;\npath;text\nclips/à 1.wav;café\nclips/2.wav;it's on\n")]
    [InlineData("path|text\nclips/à 1.wav|Cafe\u0301!\nclips/2.wav|“It's on.”\n")]
    public void However_a_table_is_typed_it_gives_the_same_rows(string text) =>
        AssertCleanRows(Encoding.UTF8.GetBytes(text));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void However_a_table_is_encoded_it_gives_the_same_rows(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        AssertCleanRows([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
    }

    [Theory]
    [InlineData("go", 936, "左转")]
    [InlineData("go", 1251, "стоп")]
    [InlineData("café", 1252, "café")]
    public void An_unknown_or_mixed_encoding_is_refused_with_its_line(string utf8Word, int codePage, string word)
    {
        byte[] contents =
        [
            .. Encoding.UTF8.GetBytes($"path,text\na.wav,{utf8Word}\n"),
            .. CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes($"b.wav,{word}\n"),
        ];
        string path = _scratch.Write("list.csv", contents);

        Assert.Equal(
            $"{path}:3: this line is damaged or in an unknown encoding; save it as UTF-8",
            Assert.Throws<InputException>(() => Manifest.Read(path, [])).Message);
    }

    [Theory]
    [InlineData("path,text\n\na.wav,\n", ":3: no text")]
    [InlineData("path,text\n,go\n", ":2: no path")]
    [InlineData("path,text\na.wav\n", ":2: no text")]
    [InlineData("path,text\na.wav,go, now\n", ":2: more cells")]
    [InlineData("path,text\na.wav,\"go\nb.wav,stop\n", ":2: a cell runs over several lines")]
    public void A_bad_row_is_named_with_its_line(string text, string expected)
    {
        var faults = new List<string>();
        Assert.Empty(Manifest.Read(_scratch.Write("list.csv", text), faults));
        Assert.Contains($"list.csv{expected}", Assert.Single(faults), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "no header")]
    [InlineData("a.wav\tgo\n", "no header")]
    [InlineData("path\ttext\n", "no recordings")]
    [InlineData("path\ttext\tText\n", ":1: two columns are called text")]
    public void A_table_that_cannot_be_used_is_refused(string text, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() => Manifest.Read(_scratch.Write("list.tsv", text), [])).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("seat", "Driver’s  Side", "driver's side")]
    [InlineData("speaker", "RENE\u0301E", "renée")]
    [InlineData("speaker", "007", "007")]
    [InlineData("snr", "2,5", "2.5")]
    [InlineData("snr", "10.0 dB", "10")]
    [InlineData("snr", "−1e1", "-10")]
    [InlineData("snr", "-0", "0")]
    [InlineData("snr", "1,000.5", "1,000.5")]
    [InlineData("snr", "Clean", "clean")]
    public void However_a_label_is_typed_it_names_one_group(string column, string cell, string label)
    {
        string path = _scratch.Write("list.csv", $"path;text;close;{column}\na.wav;go;B.wav;{cell}\n");

        ManifestRow row = Assert.Single(Manifest.Read(path, []));

        Assert.Equal([new(column, label)], row.Labels.ToArray());
        Assert.Equal(_scratch["B.wav"], row.ClosePath);
    }

    [Fact]
    public void A_folder_of_words_serves_as_a_manifest()
    {
        Array.ForEach(
            ["Go/1.WAV", "Go/notes.txt", "Go/._1.wav", "lights on/a.wav", ".cache/b.wav", "__MACOSX/Go/._1.wav"],
            name => _scratch.Write(name, ""));
        Assert.Equal(
            ["go:1.WAV", "lights+on:a.wav"],
            Manifest.Read(_scratch.Folder, [])
                .Select(row => $"{string.Join('+', row.Words)}:{Path.GetFileName(row.Path)}"));
    }

    [Theory]
    [InlineData("go/notes.txt", null)]
    [InlineData("go/2.m4a", "go/2.m4a: this recording is left out")]
    [InlineData("go/anna/2.wav loose.wav", "go/anna/2.wav: this recording and 1 more are left out")]
    [InlineData("Manifest.CSV go/2.wav", null)]
    [InlineData("Manifest.TSV manifest.csv", "manifest.csv: it is not used, but Manifest.TSV is")]
    public void What_a_folder_holds_in_vain_gets_a_warning(string others, string? warning)
    {
        _scratch.Write("go/1.wav", new short[10]);
        Array.ForEach(others.Split(' '), name => _scratch.Write(name, "path,text\ngo/1.wav,go\n"));
        List<string> warnings = [];
        var intake = new Intake(new NoProgress(), warnings.Add);

        Assert.Equal("go", Assert.Single(intake.Clips([_scratch.Folder])).Row.Text);

        intake.Finish();
        Assert.Equal(warning is null ? [] : [_scratch[warning]], warnings.Select(line => line.Split(';')[0]));
    }

    private void AssertCleanRows(byte[] contents)
    {
        var faults = new List<string>();
        List<ManifestRow> rows = Manifest.Read(_scratch.Write("list.tsv", contents), faults);

        Assert.Empty(faults);
        Assert.Equal([_scratch["clips/à 1.wav"], _scratch["clips/2.wav"]], rows.Select(row => row.Path));
        Assert.Equal([["café"], ["it's", "on"]], rows.Select(row => row.Words));
    }
}
