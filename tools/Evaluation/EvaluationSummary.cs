using Earshot.CommandLine;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Evaluation;

/// <summary>Word accuracy in percent, and the mean <see cref="Attempt.NoiseError"/> in dB.</summary>
internal sealed record MethodResult(double Accuracy, double? NoiseError);

/// <summary>The results of the trials that have some labels.</summary>
/// <param name="Labels">None, for all the trials.</param>
/// <param name="Words">How many were said.</param>
/// <param name="Accuracy">That of the first method.</param>
/// <param name="Uncompensated">That of the first with no compensation.</param>
/// <param name="Methods">Each method's, by its name and in order.</param>
internal sealed record GroupResult(
    IReadOnlyDictionary<string, string> Labels,
    int Words,
    double Accuracy,
    double Uncompensated,
    OrderedDictionary<string, MethodResult> Methods);

/// <summary>How often one word was heard as another, with compensation on and off.</summary>
internal sealed record ConfusionCount(string Said, string Heard, int Count, int Uncompensated);

/// <summary>
/// An evaluation's figures. The first group, with no labels, is the whole; confusions come commonest first.
/// </summary>
internal sealed record EvaluationSummary(Method[] Methods, GroupResult[] Groups, ConfusionCount[] Confusions)
{
    /// <summary>
    /// A column with more values than this, such as a speaker or a duration, describes clips and not conditions.
    /// </summary>
    private const int MostValues = 12;

    /// <param name="trials">The attempts of each are in the order of the methods.</param>
    /// <param name="methods">One of them must have no compensation.</param>
    public static EvaluationSummary Of(Trial[] trials, Method[] methods)
    {
        List<string[]> groupings =
        [
            [],
            .. from label in trials.SelectMany(trial => trial.Labels)
               group label.Value by label.Key into column
               where column.Key is Column.Noise or Column.Snr || column.Distinct().Count() <= MostValues
               orderby column.Key
               select new[] { column.Key },
            [Column.Noise, Column.Snr],
        ];
        return new EvaluationSummary(
            methods,
            [.. groupings.SelectMany(columns => GroupBy(trials, columns, methods))],
            CountConfusions(trials, BaselineOf(methods)));
    }

    private static int BaselineOf(Method[] methods) =>
        Array.FindIndex(methods, method => method.Compensation == CompensationMethod.None);

    private static IEnumerable<GroupResult> GroupBy(Trial[] trials, string[] columns, Method[] methods) =>
        from trial in trials
        where columns.All(column => trial.Labels.GetValueOrDefault(column, "").Length > 0)
        group trial by string.Join('\n', columns.Select(column => trial.Labels[column])) into members
        let labels = columns.ToDictionary(column => column, column => members.First().Labels[column])
        let number = Column.NumberIn(labels.Values.LastOrDefault()) ?? 0
        orderby labels.GetValueOrDefault(Column.Noise), number descending, members.Key
        select Summarize(labels, [.. members], methods);

    private static GroupResult Summarize(Dictionary<string, string> labels, Trial[] trials, Method[] methods)
    {
        OrderedDictionary<string, MethodResult> results = [];
        foreach ((int i, Method method) in methods.Index())
        {
            results[method.Name] = new MethodResult(
                Math.Round(WordErrors.Total(trials.Select(trial => trial.Attempts[i].Errors)).Accuracy, 2),
                trials.Average(trial => trial.Attempts[i].NoiseError) is double error ? Math.Round(error, 2) : null);
        }

        return new GroupResult(
            labels,
            trials.Sum(trial => trial.Attempts[0].Errors.WordCount),
            results.GetAt(0).Value.Accuracy,
            results.GetAt(BaselineOf(methods)).Value.Accuracy,
            results);
    }

    private static ConfusionCount[] CountConfusions(Trial[] trials, int baseline)
    {
        Dictionary<Confusion, int> CountsOf(int method) =>
            trials.SelectMany(trial => trial.Attempts[method].Errors.Confusions).CountBy(pair => pair).ToDictionary();
        (Dictionary<Confusion, int> on, Dictionary<Confusion, int> off) = (CountsOf(0), CountsOf(baseline));
        return
        [
            .. on.Keys.Union(off.Keys)
                .Select(pair =>
                    new ConfusionCount(pair.Said, pair.Heard, on.GetValueOrDefault(pair), off.GetValueOrDefault(pair)))
                .OrderByDescending(row => (row.Count, row.Uncompensated))
                .ThenBy(row => (row.Said, row.Heard)),
        ];
    }
}
