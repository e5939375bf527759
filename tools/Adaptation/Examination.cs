using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Mixing;
using MathNet.Numerics;

namespace Earshot.Tools.Adaptation;

/// <summary>How a model did, in percent of the words.</summary>
/// <param name="Errors">Words that were wrong, missed or added.</param>
/// <param name="Risk">The same, but a right result counts in part, as far as it was close or lacked confidence.</param>
internal readonly record struct Marks(double Errors, double Risk);

/// <summary>
/// Tries the methods on each half of the lessons, and marks them on the other half and its variations. A few minutes
/// have too few errors to choose by, so the choice goes by the <see cref="Marks.Risk"/>.
/// </summary>
internal sealed class Examination
{
    private const int MostVersions = 4;

    /// <summary>Of audio to mark a method on, in each half. More chooses more surely, and takes longer.</summary>
    private const double MostSeconds = 300;

    /// <summary>A method helps if it takes off this share of the risk, and <see cref="LeastGainInErrors"/>.</summary>
    private const double LeastGain = 0.04;

    private const double LeastGainInErrors = 0.5;

    /// <summary>A lead of this much, in log odds, leaves a doubt of 1 / (1 + e).</summary>
    private const double UsualLead = 2;

    /// <summary>A lack of confidence is this part of the risk, and a close rival is the rest.</summary>
    private const double ConfidenceShare = 0.3;

    /// <param name="model">As it is before.</param>
    /// <param name="lessons">In a random order. Several have words.</param>
    /// <param name="methods">Those to try.</param>
    /// <param name="progress">Shows the work.</param>
    public Examination(Model model, Lesson[] lessons, AdaptationMethod[] methods, IProgressDisplay progress)
    {
        Lesson[] sorted = [.. lessons.OrderBy(lesson => (!lesson.HasWords, lesson.IsGuessed, lesson.Close is null))];
        Lesson[][] halves = [[.. sorted.Where((_, i) => i % 2 == 0)], [.. sorted.Where((_, i) => i % 2 == 1)]];
        methods = Array.FindAll(methods, method => halves.All(half => half.Any(method.Uses)));
        var sums = new Marks[methods.Length + 1];
        for (int half = 0; half < halves.Length; half++)
        {
            Lesson[] questions = Ask(halves[half]);
            var adapter = new Adapter(model, halves[1 - half], progress) { Effort = 0.5 };
            foreach ((int i, Model tried) in methods.Select(method => method.Learn(adapter)).Prepend(model).Index())
            {
                Marks own = Mark(tried, questions, progress);
                sums[i] = new Marks(sums[i].Errors + own.Errors, sums[i].Risk + own.Risk);
            }

            WordCount += questions.Sum(question => question.Words.Length);
        }

        Marks[] marks = Array.ConvertAll(sums, sum => new Marks(100 * sum.Errors / WordCount, 100 * sum.Risk / WordCount));
        (Before, After) = (marks[0], [.. methods.Zip(marks.Skip(1))]);
    }

    /// <summary>The words that each method was marked on.</summary>
    public int WordCount { get; }

    public Marks Before { get; }

    public (AdaptationMethod Method, Marks Marks)[] After { get; }

    /// <summary>Null if none helps.</summary>
    public AdaptationMethod? Best => After
        .Where(each =>
            Before.Risk - each.Marks.Risk >= Math.Max(LeastGain * Before.Risk, 100 * LeastGainInErrors / WordCount))
        .OrderBy(each => each.Marks.Risk)
        .Select(each => each.Method)
        .FirstOrDefault();

    /// <summary>Transcripts come first: a guess can only show how far a method agrees with it.</summary>
    private static Lesson[] Ask(Lesson[] half)
    {
        Lesson[] worded = Array.FindAll(half, lesson => lesson.HasWords);
        double secondsEach = worded.Average(lesson => (double)lesson.Samples.Length) / Waveform.Rate;
        (var variations, var meter) = (new Variations(worded), new SnrMeter());
        int count = Math.Min((int)(MostSeconds / secondsEach), MostVersions * worded.Length);
        return [.. Enumerable.Range(0, count).Select(i => variations.Make(i, meter))];
    }

    /// <summary>In words, not yet in percent.</summary>
    private static Marks Mark(Model model, Lesson[] questions, IProgressDisplay progress)
    {
        progress.Begin("Marking", questions.Length);
        Marks[] answers = Shards.Map(questions, () => new Hearer(model), (hearer, question) =>
        {
            progress.Step();
            if (hearer.Hear(question.Samples) is not Heard heard)
            {
                return new Marks(question.Words.Length, question.Words.Length);
            }

            string[] WordsOf(int[] words) => Array.ConvertAll(words, word => model.Words[word]);
            int errors = WordErrors.Between(WordsOf(question.Words), WordsOf(heard.Words)).Confusions.Count;
            double doubt = (1 - ConfidenceShare) * SpecialFunctions.Logistic(-heard.Lead / UsualLead);
            return new Marks(errors, errors > 0 ? errors - doubt : doubt + ConfidenceShare * (1 - heard.Confidence));
        });
        return new Marks(answers.Sum(answer => answer.Errors), answers.Sum(answer => answer.Risk));
    }
}
