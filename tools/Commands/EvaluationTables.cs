using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Commands;

/// <summary>An evaluation's figures, for people.</summary>
internal static class EvaluationTables
{
    private const int ConfusionsShown = 12;

    public static void WriteAccuracy(this TextWriter output, EvaluationSummary summary)
    {
        output.WriteTable(1,
        [
            ["word accuracy, %", "words", "compensated", "uncompensated"],
            .. summary.Groups.Select(group => new[]
            {
                group.Labels.Count == 0
                    ? "all"
                    : string.Join(", ", group.Labels.Select(label => $"{label.Key} {label.Value}")),
                $"{group.Words}", $"{group.Accuracy:F2}", $"{group.Uncompensated:F2}",
            }),
        ]);
        if (summary.Confusions.Length > 0)
        {
            static string Shown(string word) => word.Length > 0 ? word : "(nothing)";
            output.WriteLine();
            output.WriteTable(2,
            [
                ["said", "heard", "compensated", "uncompensated"],
                .. summary.Confusions.Take(ConfusionsShown)
                    .Select(row => new[] { Shown(row.Said), Shown(row.Heard), $"{row.Count}", $"{row.Uncompensated}" }),
            ]);
        }
    }

    public static void WriteListening(this TextWriter output, ListeningSummary summary)
    {
        static string Shown(double? figure) => figure is null ? "-" : $"{figure:F1}";
        output.WriteLine();
        output.WriteTable(1,
        [
            ["threshold", "hit, %", "missed, %", "wrong, %", "other speech, %", "other speech/h", "noise/h"],
            .. summary.Thresholds.Select(row => new[]
            {
                $"{row.Threshold:F2}{(row.Threshold == summary.ModelThreshold ? " (the model's)" : "")}",
                Shown(row.Hit), Shown(row.Missed), Shown(row.Wrong),
                Shown(row.Other), Shown(row.OtherPerHour), Shown(row.NoisePerHour),
            }),
        ]);
        output.WriteLine();
        output.WriteTable(1,
        [
            ["confidence", "results", "mean", "share right"],
            .. summary.Calibration.Select(bin =>
                new[] { $"{bin.From:F2} to {bin.To:F2}", $"{bin.Results}", $"{bin.Confidence:F2}", $"{bin.Right:F2}" }),
        ]);
        if (summary.Delay is Delay delay)
        {
            output.WriteLine();
            output.WriteLine(
                $"delay after the word's end: median {delay.Median:F2} s, 95th percentile {delay.Percentile95:F2} s");
        }
    }
}
