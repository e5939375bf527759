using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>Floors for models of three takes of each Arabic word, by speakers whom nothing was tuned on.</summary>
public sealed class FewTakesTests : IDisposable
{
    private readonly Scratch _scratch = new();

    /// <summary>By speaker, word and take.</summary>
    private readonly Clip[][][] _takes =
    [
        .. Loaded.Clips(Path.Combine(Inputs.TestSplit, "arabic.tsv"))
            .GroupBy(clip => clip.Row.Speaker)
            .Where((_, speaker) => speaker % 2 == 1)
            .Select(own => own.GroupBy(clip => clip.Row.Text, (_, takes) => takes.ToArray()).ToArray()),
    ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("network", 93)]
    [InlineData("gmm", 75)]
    public void Three_takes_a_word_are_enough_for_their_own_voice_and_talk_is_rejected(string scorer, double floor)
    {
        Clip[] talk = [.. Loaded.Clips(Path.Combine(Inputs.TestSplit, "sentences.tsv")).Where((_, i) => i % 15 == 0)];

        ThresholdResult usual = Listen(
            _takes[0].SelectMany(takes => takes[..3]), [.. _takes[0].SelectMany(takes => takes[3..]), .. talk], scorer);

        Figure.AtLeast(floor, usual.Hit!.Value);
        Figure.AtMost(3, usual.Other!.Value);
        Assert.Equal(0, usual.NoisePerHour);
    }

    [Fact]
    public void One_take_from_each_of_three_speakers_serves_for_strangers()
    {
        ThresholdResult usual = Listen(
            _takes[..3].SelectMany(words => words, (_, takes) => takes[0]),
            [.. _takes[3..].SelectMany(words => words).SelectMany(takes => takes[..5])],
            "network");

        Figure.AtLeast(70, usual.Hit!.Value);
        Figure.AtMost(3, usual.Wrong!.Value);
    }

    /// <summary>In quiet, and in a car at 15 dB.</summary>
    private ThresholdResult Listen(IEnumerable<Clip> training, Clip[] tests, string scorer)
    {
        string rows = string.Concat(training.Select(clip => $"{clip.Row.Path}\t{clip.Row.Text}\n"));
        Call.Tool(
            "train", _scratch.Write("takes.tsv", $"path\ttext\n{rows}"), "--scorer", scorer, "--out", _scratch["own"])
            .Succeeded();
        Sound car = new("car", Recordings.Load(Path.Combine(Inputs.TestSplit, "noise", "car.wav")));
        Hearing[] hearings = new ListeningEvaluator(Model.Load(_scratch["own"]), new() { Threshold = 0 }, seed: 1)
            .Run(tests, Condition.All([TestNoise.Of(car)], [15]), new NoProgress());
        return ListeningSummary.Of(hearings, 0.7).Thresholds.Single(row => row.Threshold == 0.7);
    }
}
