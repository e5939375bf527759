using System.Globalization;
using Earshot.CommandLine;

namespace Earshot.Tools.Evaluation;

/// <summary>An evaluation's figures, for people.</summary>
internal static class EvaluationTables
{
    public static Table Accuracy(EvaluationSummary summary) => new(1,
    [
        ["word accuracy, %", "words", .. summary.Methods.Select(method => HeadingOf(method, summary))],
        .. summary.Groups.Select<GroupResult, string[]>(group =>
            [NameOf(group), $"{group.Words}", .. group.Methods.Values.Select(result => $"{result.Accuracy:F2}")]),
    ]);

    /// <summary>One column for each tracker. Null if no noise was added.</summary>
    public static Table? NoiseErrors(EvaluationSummary summary)
    {
        Method[] methods = [.. summary.Methods.DistinctBy(method => method.Tracker)];
        string[][] rows =
        [
            .. from result in summary.Groups
               let errors = Array.ConvertAll(methods, method => result.Methods[method.Name].NoiseError)
               where errors.Any(error => error is not null)
               select (string[])[NameOf(result), .. errors.Select(error => Shown(error, "F2"))],
        ];
        string[] headings = ["noise error, dB", .. methods.Select(each => each.TrackerName)];
        return rows is [] ? null : new Table(1, [headings, .. rows]);
    }

    /// <summary>The commonest. Null if there are none.</summary>
    public static Table? Confusions(EvaluationSummary summary, int most)
    {
        static string Word(string word) => word.Length > 0 ? word : "(nothing)";
        return summary.Confusions is [] ? null : new Table(2,
        [
            ["said", "heard", HeadingOf(summary.Methods[0], summary), "uncompensated"],
            .. summary.Confusions.Take(most)
                .Select(row => new[] { Word(row.Said), Word(row.Heard), $"{row.Count}", $"{row.Uncompensated}" }),
        ]);
    }

    public static Table Understanding(UnderstandingSummary summary) => new(1,
    [
        ["understanding", "commands", "all right, %", "intent, %", "slots, %", "missed, %"],
        .. summary.Conditions.Select(row => new[]
        {
            row.Condition, $"{row.Commands}", Shown(row.Right), Shown(row.Intent), Shown(row.Slots), Shown(row.Missed),
        }),
    ]);

    /// <summary>Null if there are none.</summary>
    public static Table? Slots(UnderstandingSummary summary) => summary.Slots is [] ? null : new(1,
    [
        ["slot", "times", "right, %"],
        .. summary.Slots.Select(slot => new[] { slot.Name, $"{slot.Count}", Shown(slot.Right) }),
    ]);

    public static Table Thresholds(ListeningSummary summary) => new(1,
    [
        ["threshold", "hit, %", "missed, %", "wrong, %", "other speech, %", "other speech/h", "noise/h"],
        .. summary.Thresholds.Select(row => new[]
        {
            $"{row.Threshold:F2}{(row.Threshold == summary.ModelThreshold ? " (the model's)" : "")}",
            Shown(row.Hit), Shown(row.Missed), Shown(row.Wrong),
            Shown(row.Other), Shown(row.OtherPerHour), Shown(row.NoisePerHour),
        }),
    ]);

    public static Table Calibration(ListeningSummary summary) => new(1,
    [
        ["confidence", "results", "mean", "share right"],
        .. summary.Calibration.Select(bin =>
            new[] { $"{bin.From:F2} to {bin.To:F2}", $"{bin.Results}", $"{bin.Confidence:F2}", $"{bin.Right:F2}" }),
    ]);

    private static string Shown(double? figure, string format = "F1") =>
        figure?.ToString(format, CultureInfo.InvariantCulture) ?? "-";

    private static string NameOf(GroupResult group) =>
        group.Labels.Count == 0 ? "all" : string.Join(", ", group.Labels.Select(label => $"{label.Key} {label.Value}"));

    /// <summary>One method beside its baseline needs no name.</summary>
    private static string HeadingOf(Method method, EvaluationSummary summary) =>
        summary.Methods.Length > 2 || summary.Methods[0].Tracker != summary.Methods[^1].Tracker ? method.Name
        : method.Compensation == CompensationMethod.None ? "uncompensated"
        : "compensated";
}
