using System.Globalization;

namespace Earshot.Tools.Evaluation;

/// <summary>Word accuracy in percent, with compensation on and off, over the trials that have some labels.</summary>
internal sealed record GroupResult(
    IReadOnlyDictionary<string, string> Labels, int Words, double Accuracy, double Uncompensated);

/// <summary>How often one word was heard as another, with compensation on and off.</summary>
internal sealed record ConfusionCount(string Said, string Heard, int Count, int Uncompensated);

/// <summary>
/// An evaluation's figures. The first group, with no labels, is the whole; confusions come commonest first.
/// </summary>
internal sealed record EvaluationSummary(GroupResult[] Groups, ConfusionCount[] Confusions)
{
    /// <summary>
    /// A column with more values than this, such as a speaker or a duration, describes clips and not conditions.
    /// </summary>
    private const int MostValues = 12;

    public static EvaluationSummary Of(Trial[] trials)
    {
        List<string[]> groupings =
        [
            [],
            .. from label in trials.SelectMany(trial => trial.Labels)
               group label.Value by label.Key into column
               where column.Key is Evaluator.NoiseLabel or Evaluator.SnrLabel || column.Distinct().Count() <= MostValues
               orderby column.Key
               select new[] { column.Key },
            [Evaluator.NoiseLabel, Evaluator.SnrLabel],
        ];
        return new EvaluationSummary(
            [.. groupings.SelectMany(columns => GroupBy(trials, columns))], CountConfusions(trials));
    }

    private static IEnumerable<GroupResult> GroupBy(Trial[] trials, string[] columns) =>
        from trial in trials
        where columns.All(column => trial.Labels.GetValueOrDefault(column, "").Length > 0)
        group trial by string.Join('\n', columns.Select(column => trial.Labels[column])) into members
        let labels = columns.ToDictionary(column => column, column => members.First().Labels[column])
        let compensated = WordErrors.Total(members.Select(trial => trial.On))
        let uncompensated = WordErrors.Total(members.Select(trial => trial.Off))
        let number = NumberIn(labels.Values.LastOrDefault())
        orderby labels.GetValueOrDefault(Evaluator.NoiseLabel), number descending, members.Key
        select new GroupResult(
            labels, compensated.WordCount, Math.Round(compensated.Accuracy, 2), Math.Round(uncompensated.Accuracy, 2));

    private static double NumberIn(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : 0;

    private static ConfusionCount[] CountConfusions(Trial[] trials)
    {
        Dictionary<Confusion, int> on =
            trials.SelectMany(trial => trial.On.Confusions).CountBy(pair => pair).ToDictionary();
        Dictionary<Confusion, int> off =
            trials.SelectMany(trial => trial.Off.Confusions).CountBy(pair => pair).ToDictionary();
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
