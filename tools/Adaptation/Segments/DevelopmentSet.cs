using Earshot.Tools.Augmentation;
using Earshot.Tools.Evaluation;
using MathNet.Numerics;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>A model's score on a development set.</summary>
/// <param name="Errors">Words that were wrong, missed or added.</param>
/// <param name="Risk">
/// The same, but a right result counts in part, as far as it was close or lacked confidence. A few minutes of speech
/// have too few errors to choose by.
/// </param>
internal readonly record struct Score(double Errors, double Risk)
{
    public static Score operator +(Score a, Score b) => new(a.Errors + b.Errors, a.Risk + b.Risk);

    public static Score operator *(Score score, double scale) => new(score.Errors * scale, score.Risk * scale);
}

/// <summary>A development set: segments and perturbed copies of them, to score models on.</summary>
internal sealed class DevelopmentSet
{
    private const int MostVersions = 4;

    /// <summary>A margin of this much, in log odds, leaves a doubt of 1 / (1 + e).</summary>
    private const double UsualMargin = 2;

    /// <summary>A lack of confidence is this part of the risk, and a close rival is the rest.</summary>
    private const double ConfidenceShare = 0.3;

    private readonly Segment[] _segments;

    /// <param name="segments">Those without words are passed over.</param>
    /// <param name="mostSeconds">Of audio. More gives a surer score, and takes longer.</param>
    public DevelopmentSet(Segment[] segments, double mostSeconds)
    {
        // Transcripts come first: a guess can only show how far a model agrees with it.
        Segment[] worded = [.. segments.Where(segment => segment.HasWords).OrderBy(segment => segment.IsGuessed)];
        double seconds = worded.Sum(segment => (double)segment.Samples.Length) / Waveform.Rate;
        int count = (int)Math.Ceiling(worded.Length * Math.Min(mostSeconds / seconds, MostVersions));
        _segments = [.. Enumerable.Range(0, count).Select(new WaveformPerturbation(worded).Make)];
    }

    public int WordCount => _segments.Sum(segment => segment.Words.Length);

    /// <summary>In words.</summary>
    public Score Evaluate(Model model, IProgressDisplay progress)
    {
        string[] WordsOf(int[] words) => Array.ConvertAll(words, word => model.Words[word]);
        Score[] scores = Shards.Stage("Scoring", _segments.Length, progress, () => new ClipDecoder(model), (own, i) =>
        {
            Segment segment = _segments[i];
            if (own.Decode(segment.Samples) is not ClipResult heard)
            {
                return new Score(segment.Words.Length, segment.Words.Length);
            }

            int errors = WordErrors.Between(WordsOf(segment.Words), WordsOf(heard.Words)).Confusions.Count;
            double doubt = (1 - ConfidenceShare) * SpecialFunctions.Logistic(-heard.Margin / UsualMargin);
            return new Score(errors, errors > 0 ? errors - doubt : doubt + ConfidenceShare * (1 - heard.Confidence));
        });
        return scores.Aggregate(default(Score), (sum, score) => sum + score);
    }
}
