using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Tools.Commands;

[Collection(nameof(ToyCorpus))]
public sealed class TrainCommandTests(ToyCorpus toy) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_trained_model_hears_new_takes_of_its_words_in_a_stream()
    {
        string[] words = ["bücke", "rise", "fall", "fall", "bücke", "rise"];
        var random = new Random(2);
        short[] stream =
            [.. words.SelectMany(word => ToyCorpus.Say(word, random).Concat(Signals.Noise(8000, 10, seed: 1)))];
        Assert.Equal(words, Stages.Recognize(stream, model: Model.Load(toy["toy.earshot"])).Texts());
    }

    [Fact]
    public void A_kept_master_cannot_be_given_other_words_or_another_shape()
    {
        string[] command = ["train", toy["train"], "--from", toy["toy.master"], "--out", _scratch["out.earshot"]];
        Call.Tool([.. command, "--states", "5"]).Refused(2, "--states cannot change");
        Call.Tool([.. command, toy["train-other"]]).Refused(1, "the same words", ToyCorpus.NearMiss);
        Call.Tool([.. command, "--master", toy["toy.master"]]).Refused(1, "for something else");
    }

    [Fact]
    public void Every_bad_row_and_file_is_listed_before_training_and_nothing_is_written()
    {
        _scratch.Write("good.wav", Recordings.Load(toy["train/rise/0.wav"]));
        _scratch.Write("text.wav", "not audio at all");
        string manifest =
            _scratch.Write("list.tsv", "path\ttext\ngood.wav\trise\ngood.wav\t\nmissing.wav\tfall\ntext.wav\tfall\n");

        _scratch.Write("takes/rise/long.wav", new short[25 * Signals.Rate]);
        _scratch.Write("takes/fall/1.m4a", "");
        _scratch.Write("noise/empty.wav", "");

        Call call = Call.Tool(
            "train", manifest, _scratch["takes"], "--other", _scratch["other.tsv"], "--noise", _scratch["noise"],
            "--rooms", _scratch["rooms"], "--grammar", _scratch.Write("g", "<a> = rise;"),
            "--out", _scratch["out.earshot"]);

        Assert.Equal(1, call.ExitCode);
        Assert.Collection(
            call.ErrorLines,
            line => Assert.Contains("list.tsv:3: no text", line, StringComparison.Ordinal),
            line => Assert.Matches("takes/fall: no WAV files", line),
            line => Assert.Matches("list.tsv:4: .*missing.wav: no such file", line),
            line => Assert.Matches("list.tsv:5: .*text.wav: not a WAV file", line),
            line => Assert.Matches("long.wav: it lasts 25 s", line),
            line => Assert.Matches("other.tsv: no such file", line),
            line => Assert.Matches("/g:.*public", line),
            line => Assert.Matches("empty.wav: .*empty", line),
            line => Assert.Matches("rooms: no such file", line));
        Assert.Empty(Directory.GetFiles(_scratch.Folder, "out*"));
    }

    [Theory]
    [InlineData(0, "too short")]
    [InlineData(2000, "too short")]
    [InlineData(25 * Signals.Rate, "it lasts 25 s")]
    public void A_clip_of_a_length_that_cannot_be_trained_on_is_named(int length, string cause)
    {
        string path = _scratch.Write("words/go/1.wav", Signals.Noise(length, 100, seed: 1));
        Call.Tool("train", _scratch["words"], "--out", _scratch["out.earshot"]).Refused(1, path, cause);
    }

    [Fact]
    public void An_output_that_cannot_be_written_or_would_replace_an_input_is_refused_at_once()
    {
        string manifest = _scratch.Write("list.tsv", "not even read");
        Call.Tool("train", manifest, "--out", _scratch["no/such/folder.earshot"])
            .Refused(1, "folder.earshot", "no such file or folder");
        Call.Tool("train", manifest, "--out", _scratch.Folder).Refused(1, "this is a folder");
        Call.Tool("train", manifest, "--out", manifest).Refused(1, "for something else");
        Call.Tool("train", manifest, "--out", _scratch["x"], "--master", _scratch["x"])
            .Refused(1, "for something else");
        Assert.Equal([manifest], Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public void A_noise_folder_without_usable_audio_is_refused()
    {
        string[] command = ["train", toy["train"], "--out", _scratch["out.earshot"], "--noise", _scratch.Folder];
        Call.Tool(command).Refused(1, "no WAV files");
        _scratch.Write("quiet.wav", new short[100]);
        Call.Tool(command).Refused(1, "quiet.wav", "silent");
    }
}
