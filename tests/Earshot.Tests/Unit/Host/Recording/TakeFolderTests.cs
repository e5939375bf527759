using System.Text;
using Earshot.Host.Recording;
using Earshot.Text;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Host.Recording;

public sealed class TakeFolderTests : IDisposable
{
    private static readonly Take Left = new(Signals.Noise(5000, 1000, seed: 1), "left", 0.5);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_take_reads_back_with_the_same_samples_and_the_same_text()
    {
        Open().Save(Left with { Heard = "\"bücke\" 5\"" });

        ManifestRow row = Assert.Single(Rows());
        Assert.Equal(Left.Samples, Recordings.Load(row.Path));
        Assert.Equal(("\"bücke\" 5\"", "0.50"), (row.Labels["heard"], row.Labels["confidence"]));
    }

    [Fact]
    public void A_later_run_adds_to_a_manifest_that_was_edited_and_keeps_its_transcripts()
    {
        _scratch.Write("00007.wav", Left.Samples);
        _scratch.Write("manifest.tsv", "\uFEFFpath\ttext\theard\tconfidence\r\n00007.wav\tno\tgo\t0.31");
        Open().Save(Left);

        Assert.Equal(
            [("00007.wav", "no"), ("00008.wav", "")],
            Rows().Select(row => (Path.GetFileName(row.Path), string.Concat(row.Words))));
    }

    [Fact]
    public void The_name_of_a_deleted_take_is_not_given_again_while_its_row_stays()
    {
        Open().Save(Left);
        File.Delete(_scratch["00001.wav"]);
        Open().Save(Left);

        Assert.Equal(["00001.wav", "00002.wav"], Rows().Select(row => Path.GetFileName(row.Path)));
    }

    [Theory]
    [InlineData("\"path\"\t\"text\"\t\"heard\"\t\"confidence\"\r\n", "utf-8", "00001.wav\t\ta; b\t0.50\r\n")]
    [InlineData("path\ttext\theard\tconfidence\tspeaker\n", "utf-8", "00001.wav\t\ta; b\t0.50\t\n")]
    [InlineData("\uFEFFpath\ttext\theard\tconfidence\r\n", "utf-16", "00001.wav\t\ta; b\t0.50\r\n")]
    [InlineData("\uFEFFpath\theard\r", "utf-16BE", "00001.wav\ta; b\r")]
    [InlineData("Heard;Path;Text\nbücke;00004.wav;", "latin1", "\n\"a; b\";00005.wav;\n")]
    public void A_row_takes_the_form_that_the_manifest_was_saved_in(string text, string encoding, string row)
    {
        string path = _scratch.Write("manifest.tsv", Encoding.GetEncoding(encoding).GetBytes(text));
        Open().Save(Left with { Heard = "a; b" });

        Assert.Equal(Encoding.GetEncoding(encoding).GetBytes(text + row), File.ReadAllBytes(path));
        Assert.Equal("a; b", Rows()[^1].Labels["heard"]);
    }

    [Theory]
    [InlineData("path,text\n1.wav,go\n", "utf-8")]
    [InlineData("\0\0\0\0", "utf-8")]
    public void A_manifest_that_a_row_would_spoil_is_left_as_it_is(string text, string encoding)
    {
        byte[] contents = Encoding.GetEncoding(encoding).GetBytes(text);
        string path = _scratch.Write("manifest.tsv", contents);

        Assert.Contains("name another folder", Assert.Throws<InputException>(Open).Message, StringComparison.Ordinal);
        Assert.Equal(contents, File.ReadAllBytes(path));
    }

    [Fact]
    public void A_take_that_cannot_be_listed_leaves_no_file()
    {
        TakeFolder folder = Open();
        File.Delete(_scratch["manifest.tsv"]);
        Directory.CreateDirectory(_scratch["manifest.tsv"]);

        Assert.Throws<InputException>(() => folder.Save(Left));
        Assert.Empty(Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public void Recent_audio_gives_what_is_left_of_a_stretch()
    {
        var audio = new RecentAudio(4);
        audio.Add([1, 2, 3]);
        Assert.Equal([2, 3], audio.CopyFrom(1));
        audio.Add([4, 5, 6]);
        Assert.Equal([3, 4, 5, 6], audio.CopyFrom(1));
    }

    private TakeFolder Open() => new(_scratch.Folder, limitMegabytes: 1);

    private List<ManifestRow> Rows() => Manifest.Read(_scratch.Folder, [], RequiredLabels.None);
}
