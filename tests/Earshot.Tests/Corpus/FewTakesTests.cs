using Earshot.CommandLine;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>Floors for a model of three takes a word, by a speaker whom the built-in model has never heard.</summary>
public sealed class FewTakesTests : IDisposable
{
    /// <summary>The one in the test split who said four words at least four times.</summary>
    private const string Speaker = "ad63d93c";

    private const int TrainingTakes = 3;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Three_takes_a_word_are_enough_to_listen_in_quiet_and_in_a_car()
    {
        var faults = new List<string>();
        ManifestRow[] Rows(string name) => [.. Manifest.Read(Path.Combine(Inputs.TestSplit, name), faults)];
        static Clip Load(ManifestRow row) => new(row, Recordings.Load(row.Path));
        Clip[][] words =
        [
            .. Rows("commands.tsv").Where(row => row.Labels["speaker"] == Speaker)
                .GroupBy(row => row.Words[0], Load, (_, takes) => takes.ToArray())
                .Where(takes => takes.Length > TrainingTakes),
        ];
        foreach ((int number, Clip clip) in words.SelectMany(takes => takes[..TrainingTakes]).Index())
        {
            _scratch.Write($"takes/{clip.Row.Words[0]}/{number}.wav", clip.Samples);
        }

        Call.Tool("train", _scratch["takes"], "--out", _scratch["own.earshot"]).Succeeded();

        Clip[] unheard = [.. words.SelectMany(takes => takes[TrainingTakes..])];
        Clip[] others = [.. Rows("words.tsv").Concat(Rows("sentences.tsv")).Where((_, i) => i % 15 == 0).Select(Load)];
        Sound car = new("car", Recordings.Load(Path.Combine(Inputs.TestSplit, "noise", "car.wav")));
        Hearing[] hearings = new ListeningEvaluator(Model.Load(_scratch["own.earshot"]), Method.Default, seed: 1)
            .Run([.. unheard, .. others], [TestNoise.Of(car)], [10], new NoProgress());
        ThresholdResult usual = ListeningSummary.Of(hearings, 0.7).Thresholds.Single(row => row.Threshold == 0.7);

        Figure.AtLeast(85, usual.Hit!.Value);
        Figure.AtMost(3, usual.Other!.Value);
        Assert.Equal(0, usual.NoisePerHour);
    }
}
