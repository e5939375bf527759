using Earshot.Tools.Adaptation.Lessons;

namespace Earshot.Tools.Adaptation;

/// <summary>Tries the methods on each half of the lessons, and marks them on the other half.</summary>
internal sealed class Examination
{
    private const double QuizSeconds = 300;

    /// <summary>More marks the methods more nearly as they will be, and takes longer.</summary>
    private const double TrialEffort = 0.4;

    /// <summary>A method helps if it takes off this share of the risk, and <see cref="LeastGainInErrors"/>.</summary>
    private const double LeastGain = 0.04;

    private const double LeastGainInErrors = 0.5;

    /// <param name="model">As it is before.</param>
    /// <param name="lessons">In a random order.</param>
    /// <param name="methods">Those to try.</param>
    /// <param name="progress">Shows the work.</param>
    public Examination(Model model, Lesson[] lessons, AdaptationMethod[] methods, IProgressDisplay progress)
    {
        Lesson[] sorted = [.. lessons.OrderBy(lesson => (!lesson.HasWords, lesson.IsGuessed, lesson.Close is null))];
        Lesson[][] halves = [[.. sorted.Where((_, i) => i % 2 == 0)], [.. sorted.Where((_, i) => i % 2 == 1)]];
        methods = Array.FindAll(methods, method => halves.All(half => half.Any(method.Uses)));
        var sums = new Marks[methods.Length + 1];
        double load = SearchLoad.Of(model, lessons);
        for (int half = 0; half < halves.Length; half++)
        {
            var quiz = new Quiz(halves[half], QuizSeconds / load);
            var adapter = new Adapter(model, halves[1 - half], progress) { Effort = TrialEffort / load };
            foreach ((int i, Model tried) in methods.Select(method => method.Learn(adapter)).Prepend(model).Index())
            {
                // A shift of the confidence would lower the risk, though nothing is heard better.
                sums[i] += quiz.Mark(tried.With(confidence: model.Confidence), progress);
            }

            WordCount += quiz.WordCount;
        }

        Marks[] marks = Array.ConvertAll(sums, sum => sum * (100.0 / WordCount));
        (Before, After) = (marks[0], [.. methods.Zip(marks.Skip(1))]);
    }

    /// <summary>The words that each method was marked on. The marks are in percent of them.</summary>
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
}
