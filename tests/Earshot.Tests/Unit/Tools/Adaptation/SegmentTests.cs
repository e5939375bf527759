using System.Text.RegularExpressions;
using Earshot.Text;
using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class SegmentTests
{
    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData("a b c", "a|b|c", "a|b|c")]
    [InlineData("a b c", "a|x|c", "a|b|c")]
    [InlineData("a b c d", "a|x|y|d", "a|b|c|d")]
    [InlineData("a c", "a|x|c", "a||c")]
    [InlineData("a b c", "a|c", "a|c")]
    [InlineData("a b c", "a|x|y|c", "a|||c")]
    [InlineData("a b c d e f", "a b|x d y|f", "a b|c d e|f")]
    [InlineData("a b c d", "x|d", "a b c|d")]
    [InlineData("", "x|y", "|")]
    public void A_long_transcript_is_shared_only_where_that_is_clear(string said, string heard, string expected) =>
        Assert.Equal(expected, Share(said, heard, "^([a-f]|a b c|c d e)$"));

    [Theory]
    [InlineData("a end b", "a|b", "a end|b")]
    [InlineData("a please b", "a|b", "a|please b")]
    [InlineData("a end please b", "a|b", "a end|please b")]
    [InlineData("please a end", "a", "please a end")]
    [InlineData("a end c b", "a|b", "|b")]
    [InlineData("a end c b", "a|x|b", "||b")]
    [InlineData("a now b", "a|b", "|")]
    [InlineData("a c b", "a|b", "a|b")]
    public void A_word_that_was_missed_joins_its_phrase_or_else_the_phrase_is_left_out(
        string said, string heard, string expected) =>
        Assert.Equal(expected, Share(said, heard, "^(please |now )?[abc]( end| now)?$"));

    [Fact]
    public void In_a_loop_a_word_missed_between_two_utterances_may_belong_to_either() =>
        Assert.Equal("||d", Share("a b c d", "a|c|d", "."));

    [Theory]
    [InlineData(-12_000)]
    [InlineData(0)]
    [InlineData(3_333)]
    public void A_close_recording_is_lined_up_whenever_it_started(int lag)
    {
        short[] close = lag >= 0 ? Inputs.Drive[lag..] : [.. new short[-lag], .. Inputs.Drive];
        short[] noise = Signals.Noise(Inputs.Drive.Length, 1000, seed: 1), coloured = Inputs.Drive.Tilt(6);
        short[] far = Signals.Make(noise.Length, i => (noise[i] - coloured[i]) / 4.0);

        Assert.InRange(
            Inputs.Drive.AsSpan().IndexOf(StereoAlignment.Match(far, 60_000..85_000, close)), 59_990, 60_010);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(3, true)]
    [InlineData(3, false)]
    public void A_long_recording_gives_a_segment_for_each_utterance(int repeats, bool hasText)
    {
        string[] said = [.. Enumerable.Repeat(Inputs.DriveWords, repeats).SelectMany(words => words)];
        Segment[] segments =
            Plan([.. Enumerable.Repeat(Inputs.Drive, repeats).SelectMany(own => own)], hasText ? said : []);

        Assert.Equal(said.Order(), segments.Select(segment => Model.BuiltIn.Grammar.TextOf(segment.Words)).Order());
        Assert.All(segments, segment =>
        {
            Assert.Equal(!hasText, segment.IsGuessed);
            Assert.InRange(segment.SpokenSeconds, 0.15, 0.7);
            Assert.Equal(segment.Words, new ClipDecoder(Model.BuiltIn).Decode(segment.Samples)!.Words);
        });
        Assert.Empty(_warnings);
    }

    [Fact]
    public void The_transcript_overrules_what_is_heard()
    {
        Segment[] segments = Plan(Inputs.Drive, [.. Inputs.DriveWords.Select(word => word == "up" ? "stop" : word)]);
        Assert.Equal(2, segments.Count(segment => Model.BuiltIn.Grammar.TextOf(segment.Words) == "stop"));
    }

    [Fact]
    public void Punctuation_is_no_part_of_a_word()
    {
        Segment[] segments = Plan(Inputs.Drive, Spoken.Transcribed("Go left, right; “up” - down. Yes? No… stop!"));
        Assert.Equal(
            Inputs.DriveWords.Order(), segments.Select(segment => Model.BuiltIn.Grammar.TextOf(segment.Words)).Order());
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Other_speech_and_noise_give_no_guess()
    {
        Assert.Empty(Plan([.. FarDrive.Phrases[..(4 * Signals.Rate)], .. Signals.Noise(80_000, 500, seed: 1)], []));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Text_that_the_model_cannot_say_is_left_out_with_a_warning()
    {
        Assert.Empty(Plan(Inputs.DriveWord(0), ["marvin"]));
        Assert.StartsWith(
            "takes.tsv:2: most of the text is no phrase", Assert.Single(_warnings), StringComparison.Ordinal);
    }

    private static string Share(string said, string heard, string phrase) => string.Join(
        '|',
        LongTranscript.Share(
            Spoken.Transcribed(said),
            [.. heard.Split('|').Select(Spoken.Transcribed)],
            words => Regex.IsMatch(string.Join(' ', words), phrase)).Select(words => string.Join(' ', words)));

    private Segment[] Plan(short[] samples, string[] words)
    {
        var clip = new Clip(new ManifestRow("takes.tsv:2", "a.wav", words, new Dictionary<string, string>()), samples);
        return SegmentLabeller.Label(Model.BuiltIn, [(clip, null)], _warnings.Add, new NoProgress());
    }
}
