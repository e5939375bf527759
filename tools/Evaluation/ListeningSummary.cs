using MathNet.Numerics.Statistics;

namespace Earshot.Tools.Evaluation;

/// <summary>Misses against false commands at one threshold. A figure is null where there was no such audio.</summary>
/// <param name="Threshold">The lowest confidence accepted.</param>
/// <param name="Hit">Commands heard once and right, in percent.</param>
/// <param name="Missed">Commands that gave nothing, in percent.</param>
/// <param name="Wrong">Commands that gave anything else, in percent.</param>
/// <param name="Other">Recordings of other speech that set a command off, in percent.</param>
/// <param name="OtherPerHour">False commands in an hour of that speech.</param>
/// <param name="NoisePerHour">False commands in an hour of noise alone.</param>
internal sealed record ThresholdResult(
    double Threshold,
    double? Hit,
    double? Missed,
    double? Wrong,
    double? Other,
    double? OtherPerHour,
    double? NoisePerHour);

/// <summary>The results whose confidence lies in a range: their mean confidence, and the share that is right.</summary>
internal sealed record ConfidenceBin(double From, double To, int Results, double Confidence, double Right);

/// <summary>Seconds of audio from the end of a command to its result.</summary>
internal sealed record Delay(double Median, double Percentile95);

/// <summary>The misses, false alarms, calibration and latency of a model that is left listening.</summary>
internal sealed record ListeningSummary(
    double ModelThreshold, ThresholdResult[] Thresholds, ConfidenceBin[] Calibration, Delay? Delay)
{
    private static readonly double[] UsualThresholds = [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];
    private static readonly double[] BinEdges = [0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1];

    public static ListeningSummary Of(Hearing[] hearings, double modelThreshold)
    {
        Report[] reports = [.. hearings.SelectMany(hearing => hearing.Reports)];
        double[] delays =
        [
            .. reports.Where(report => report.IsRight && report.Confidence >= modelThreshold)
                .Select(report => report.DelaySeconds),
        ];
        return new ListeningSummary(
            modelThreshold,
            [.. UsualThresholds.Union([modelThreshold]).Order().Select(threshold => At(threshold, hearings))],
            [.. Bins(reports)],
            delays.Length == 0 ? null : new(Math.Round(delays.Median(), 2), Math.Round(delays.Percentile(95), 2)));
    }

    private static ThresholdResult At(double threshold, Hearing[] hearings)
    {
        ILookup<SoundKind, Hearing> kinds = hearings.ToLookup(
            hearing => hearing.Kind,
            hearing => hearing with { Reports = [.. hearing.Reports.Where(report => report.Confidence >= threshold)] });
        double? Percent(SoundKind kind, Func<Report[], bool> counts) =>
            Ratio(100 * kinds[kind].Count(hearing => counts(hearing.Reports)), kinds[kind].Count());
        double? PerHour(SoundKind kind) =>
            Ratio(3600.0 * kinds[kind].Sum(hearing => hearing.Reports.Length), kinds[kind].Sum(each => each.Seconds));

        return new ThresholdResult(
            threshold,
            Percent(SoundKind.Command, reports => reports is [{ IsRight: true }]),
            Percent(SoundKind.Command, reports => reports is []),
            Percent(SoundKind.Command, reports => reports is not ([] or [{ IsRight: true }])),
            Percent(SoundKind.OtherSpeech, reports => reports is not []),
            PerHour(SoundKind.OtherSpeech),
            PerHour(SoundKind.Noise));
    }

    private static double? Ratio(double part, double whole) => whole > 0 ? Math.Round(part / whole, 2) : null;

    private static IEnumerable<ConfidenceBin> Bins(Report[] reports) =>
        from report in reports
        group report by Array.FindLastIndex(BinEdges, BinEdges.Length - 2, edge => edge <= report.Confidence) into bin
        orderby bin.Key
        select new ConfidenceBin(
            BinEdges[bin.Key],
            BinEdges[bin.Key + 1],
            bin.Count(),
            Math.Round(bin.Average(report => report.Confidence), 3),
            Math.Round(bin.Average(report => report.IsRight ? 1 : 0), 3));
}
