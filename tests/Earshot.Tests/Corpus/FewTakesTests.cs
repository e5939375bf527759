using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>Floors for models of three takes a word, by speakers whom nothing was trained or tuned on.</summary>
public sealed class FewTakesTests : IDisposable
{
    /// <summary>The one in the test split who said four English words at least four times.</summary>
    private const string Speaker = "ad63d93c";

    private readonly Scratch _scratch = new();

    /// <summary>Arabic words by speaker, word and take.</summary>
    private readonly Clip[][][] _takes =
    [
        .. Loaded.Clips(Path.Combine(Inputs.TestSplit, "arabic.tsv"))
            .GroupBy(clip => clip.Row.Speaker)
            .Where((_, speaker) => speaker % 2 == 1)
            .Select(own => own.GroupBy(clip => clip.Row.Text, (_, takes) => takes.ToArray()).ToArray()),
    ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("network")]
    [InlineData("gmm")]
    public void Three_takes_a_word_are_enough_to_listen_in_quiet_and_in_a_car(string scorer)
    {
        static Clip[] Load(string name) => Loaded.Clips(Path.Combine(Inputs.TestSplit, name));
        Clip[][] words =
        [
            .. Load("commands.tsv").Where(clip => clip.Row.Speaker == Speaker)
                .GroupBy(clip => clip.Row.Text, (_, takes) => takes.ToArray())
                .Where(takes => takes.Length > 3),
        ];
        IEnumerable<Clip> others = Load("words.tsv").Concat(Load("sentences.tsv")).Where((_, i) => i % 15 == 0);

        ThresholdResult usual = Listen(
            words.SelectMany(takes => takes[..3]), [.. words.SelectMany(takes => takes[3..]), .. others], 10, scorer);

        Figure.AtLeast(85, usual.Hit!.Value);
        Figure.AtMost(3, usual.Other!.Value);
        Assert.Equal(0, usual.NoisePerHour);
    }

    [Theory]
    [InlineData("network", 93)]
    [InlineData("gmm", 75)]
    public void Three_takes_a_word_are_enough_for_their_own_voice_and_talk_is_rejected(string scorer, double floor)
    {
        Clip[] talk = [.. Loaded.Clips(Path.Combine(Inputs.TestSplit, "sentences.tsv")).Where((_, i) => i % 15 == 0)];
        Clip[] tests = [.. _takes[0].SelectMany(takes => takes[3..]), .. talk];

        ThresholdResult usual = Listen(_takes[0].SelectMany(takes => takes[..3]), tests, 15, scorer);

        Figure.AtLeast(floor, usual.Hit!.Value);
        Figure.AtMost(3, usual.Other!.Value);
        Assert.Equal(0, usual.NoisePerHour);
    }

    [Fact]
    public void They_are_enough_in_a_language_that_the_network_has_never_heard() => Figure.AtLeast(
        93,
        _takes.Average(words => Listen(
            words.SelectMany(takes => takes[..3]), [.. words.SelectMany(takes => takes[3..])], 15).Hit!.Value));

    [Fact]
    public void One_take_from_each_of_three_speakers_serves_for_strangers()
    {
        ThresholdResult usual = Listen(
            _takes[..3].SelectMany(words => words, (_, takes) => takes[0]),
            [.. _takes[3..].SelectMany(words => words).SelectMany(takes => takes[..5])],
            15);

        Figure.AtLeast(70, usual.Hit!.Value);
        Figure.AtMost(3, usual.Wrong!.Value);
    }

    /// <summary>In quiet, and in a car.</summary>
    private ThresholdResult Listen(IEnumerable<Clip> training, Clip[] tests, double snr, string scorer = "network")
    {
        string rows = string.Concat(training.Select(clip => $"{clip.Row.Path}\t{clip.Row.Text}\n"));
        Call.Tool(
            "train", _scratch.Write("takes.tsv", $"path\ttext\n{rows}"), "--scorer", scorer, "--out", _scratch["own"])
            .Succeeded();
        Sound car = new("car", Recordings.Load(Path.Combine(Inputs.TestSplit, "noise", "car.wav")));
        Hearing[] hearings = new ListeningEvaluator(Model.Load(_scratch["own"]), new() { Threshold = 0 }, seed: 1)
            .Run(tests, [], Condition.All([TestNoise.Of(car)], [snr]), new NoProgress());
        return ListeningSummary.Of(hearings, 0.7).Thresholds.Single(row => row.Threshold == 0.7);
    }
}
