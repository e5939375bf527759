using Earshot.CommandLine;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Pictures;

/// <summary>An evaluation as one HTML page: each chart, and the table that it is drawn from.</summary>
internal static class EvaluationPage
{
    private const int ConfusionsShown = 30;

    public static byte[] Write(
        string title, EvaluationSummary accuracy, ListeningSummary listening, UnderstandingSummary? understanding)
    {
        var page = new HtmlPage(title);
        if (understanding is not null)
        {
            page.Heading("Intents and slots");
            page.Paragraph("Each clip is heard as a stream, at the model's threshold.");
            page.Table(EvaluationTables.Understanding(understanding));
            if (EvaluationTables.Slots(understanding) is Table slots)
            {
                page.Table(slots);
            }
        }

        if (accuracy.Groups is not [])
        {
            AddWords(page, accuracy);
        }

        AddListening(page, listening, accuracy.Methods[0]);
        return page.ToBytes();
    }

    private static void AddWords(HtmlPage page, EvaluationSummary accuracy)
    {
        page.Heading("Word accuracy");
        page.Paragraph(
            "Each clip is one utterance, and none is rejected. A method is a compensation and a noise tracker. "
            + "SNR is measured from 300 to 3400 Hz.");
        AddAccuracyCharts(page, accuracy);
        page.Table(EvaluationTables.Accuracy(accuracy));
        if (EvaluationTables.NoiseErrors(accuracy) is Table errors)
        {
            page.Heading("Noise estimates");
            page.Paragraph("The mean distance from the noise that was added, over all bands, while the clip speaks.");
            page.Table(errors);
        }

        page.Heading("Confusions");
        if (EvaluationTables.Confusions(accuracy, ConfusionsShown) is Table confusions)
        {
            page.Table(confusions);
        }
        else
        {
            page.Paragraph("Every word was right.");
        }
    }

    private static void AddAccuracyCharts(HtmlPage page, EvaluationSummary summary)
    {
        var points = (
            from result in summary.Groups
            let snr = Column.NumberIn(result.Labels.GetValueOrDefault(Column.Snr))
            where snr is not null && result.Labels.ContainsKey(Column.Noise)
            orderby snr
            select (Snr: snr.Value, Group: result)).ToArray();
        if (points is [])
        {
            page.Paragraph("For charts against SNR, give --noise or --synthetic, or the columns noise and snr.");
            return;
        }

        double lowest = points.Min(point => point.Group.Methods.Values.Min(result => result.Accuracy));
        double foot = 10 * Math.Floor(lowest / 10 - 0.5);
        var noises = points.GroupBy(point => point.Group.Labels[Column.Noise]);
        foreach (var noise in noises.OrderBy(each => each.Key, StringComparer.Ordinal))
        {
            page.Chart(
                Charts.AccuracyAgainstSnr(noise.Key, [.. noise], summary.Methods, foot),
                $"Word accuracy against SNR in {noise.Key}");
        }
    }

    private static void AddListening(HtmlPage page, ListeningSummary listening, Method method)
    {
        page.Heading("Misses against false commands");
        page.Paragraph($"The same audio through endpointing and rejection, with {method.Name}.");
        (string Name, Func<ThresholdResult, double?> Measure)[] kinds =
        [
            ("commands heard as something else, %", row => row.Wrong),
            ("false commands in an hour of other speech", row => row.OtherPerHour),
            ("false commands in an hour of noise", row => row.NoisePerHour),
        ];
        foreach ((string name, Func<ThresholdResult, double?> measure) in kinds)
        {
            if (Charts.MissesAgainst(name, measure, listening) is byte[] chart)
            {
                page.Chart(chart, $"Commands missed against {name}");
            }
        }

        page.Table(EvaluationTables.Thresholds(listening));
        page.Heading("Calibration");
        page.Table(EvaluationTables.Calibration(listening));
    }
}
