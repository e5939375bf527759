using Earshot.Tools.Augmentation;
using Earshot.Tools.Evaluation;
using MathNet.Numerics;

namespace Earshot.Tools.Adaptation.Lessons;

/// <summary>How a model did.</summary>
/// <param name="Errors">Words that were wrong, missed or added.</param>
/// <param name="Risk">
/// The same, but a right result counts in part, as far as it was close or lacked confidence. A few minutes of speech
/// have too few errors to choose by.
/// </param>
internal readonly record struct Marks(double Errors, double Risk)
{
    public static Marks operator +(Marks a, Marks b) => new(a.Errors + b.Errors, a.Risk + b.Risk);

    public static Marks operator *(Marks marks, double scale) => new(marks.Errors * scale, marks.Risk * scale);
}

/// <summary>Lessons and variations of them, to mark models on.</summary>
internal sealed class Quiz
{
    private const int MostVersions = 4;

    /// <summary>A lead of this much, in log odds, leaves a doubt of 1 / (1 + e).</summary>
    private const double UsualLead = 2;

    /// <summary>A lack of confidence is this part of the risk, and a close rival is the rest.</summary>
    private const double ConfidenceShare = 0.3;

    private readonly Lesson[] _questions;

    /// <param name="lessons">Those without words are passed over.</param>
    /// <param name="mostSeconds">Of audio. More marks more surely, and takes longer.</param>
    public Quiz(Lesson[] lessons, double mostSeconds)
    {
        // Transcripts come first: a guess can only show how far a model agrees with it.
        Lesson[] worded = [.. lessons.Where(lesson => lesson.HasWords).OrderBy(lesson => lesson.IsGuessed)];
        double seconds = worded.Sum(lesson => (double)lesson.Samples.Length) / Waveform.Rate;
        (var variations, var meter) = (new Variations(worded), new SnrMeter());
        int count = (int)Math.Ceiling(worded.Length * Math.Min(mostSeconds / seconds, MostVersions));
        _questions = [.. Enumerable.Range(0, count).Select(i => variations.Make(i, meter))];
    }

    public int WordCount => _questions.Sum(question => question.Words.Length);

    /// <summary>In words.</summary>
    public Marks Mark(Model model, IProgressDisplay progress)
    {
        progress.Begin("Marking", _questions.Length);
        string[] WordsOf(int[] words) => Array.ConvertAll(words, word => model.Words[word]);
        Marks[] answers = Shards.Map(_questions, () => new Hearer(model), (hearer, question) =>
        {
            progress.Step();
            if (hearer.Hear(question.Samples) is not Heard heard)
            {
                return new Marks(question.Words.Length, question.Words.Length);
            }

            int errors = WordErrors.Between(WordsOf(question.Words), WordsOf(heard.Words)).Confusions.Count;
            double doubt = (1 - ConfidenceShare) * SpecialFunctions.Logistic(-heard.Lead / UsualLead);
            return new Marks(errors, errors > 0 ? errors - doubt : doubt + ConfidenceShare * (1 - heard.Confidence));
        });
        return answers.Aggregate(default(Marks), (sum, answer) => sum + answer);
    }
}
