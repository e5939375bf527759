using Earshot.Tools;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Calibration;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using MathNet.Numerics;

namespace Earshot.Tests.Unit.Tools.Calibration;

public class RejectionTrainingTests
{
    [Fact]
    public void Calibration_recovers_known_weights_and_keeps_the_usual_ones_without_data()
    {
        double[] truth = [-1, 1.5, -0.5, 0, 0.5, -0.5, 0.25, 0.5, 0, 0.75];
        var random = new Random(1);
        Outcome[] outcomes =
        [
            .. from _ in Enumerable.Range(0, 10_000)
               let cues = truth.Select((_, i) => i == 0 ? 1 : random.Gaussian()).ToArray()
               let chance = SpecialFunctions.Logistic(cues.Zip(truth, (cue, weight) => cue * weight).Sum())
               select new Outcome(cues, random.NextDouble() < chance),
        ];

        Assert.All(
            truth.Zip(LogisticRegression.Fit(outcomes, ConfidencePriors.Usual)), pair =>
                Assert.Equal(pair.First, pair.Second, tolerance: 0.12));
        Assert.Equal(ConfidencePriors.Usual, LogisticRegression.Fit([], ConfidencePriors.Usual));
    }

    [Theory]
    [InlineData("turn the fan off", true)]
    [InlineData("set the fan to three", false)]
    public void Only_a_short_phrase_lends_half_of_itself_to_a_near_miss(string text, bool isCrossed)
    {
        var random = new Random(1);
        short[] samples = [.. Enumerable.Range(0, Waveform.Rate).Select(_ => (short)random.Next(-9000, 9000))];
        var row = new ManifestRow(null, "take.wav", text.Split(' '), new Dictionary<string, string>());
        var bank = new SoundBank([new Clip(row, samples)], []);

        float[] nearMiss = bank.Hybrid(random).Samples;

        Assert.Equal(isCrossed, !nearMiss.SequenceEqual(bank.Backwards(random).Samples));
    }

    [Fact]
    public void A_summary_counts_each_kind_of_outcome_at_each_threshold()
    {
        Report Right(double confidence, double delay) => new(confidence, IsRight: true, delay);
        Report False(double confidence) => new(confidence, IsRight: false, 9);
        Hearing[] hearings =
        [
            new(SoundKind.Command, 1, [Right(0.99, 0.2)]),
            new(SoundKind.Command, 1, [Right(0.88, 0.3), False(0.55)]),
            new(SoundKind.Command, 1, [False(0.92)]),
            new(SoundKind.Command, 1, []),
            new(SoundKind.OtherSpeech, 900, [False(0.6), False(0.2), False(0.5)]),
            new(SoundKind.OtherSpeech, 900, []),
        ];

        ListeningSummary summary = ListeningSummary.Of(hearings, modelThreshold: 0.75);

        Assert.Contains(new ThresholdResult(0.5, 25, 25, 50, 50, 4, null), summary.Thresholds);
        Assert.Contains(new ThresholdResult(0.75, 50, 25, 25, 0, 0, null), summary.Thresholds);
        Assert.Contains(new ConfidenceBin(0.85, 0.95, 2, 0.9, 0.5), summary.Calibration);
        Assert.Equal(new Delay(0.25, 0.3), summary.Delay);
    }
}
