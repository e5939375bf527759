using System.Globalization;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Text;

namespace Earshot.Host.Benchmarking;

/// <summary>The figures as a table for people.</summary>
internal static class TextReport
{
    private const int LabelWidth = 24;
    private const int ColumnWidth = 10;

    /// <summary>In the order of <see cref="Stage"/>.</summary>
    private static readonly string[] StageNames =
        ["front end", "noise follower", "endpointer", "compensation", "scoring", "background", "search", "critic"];

    public static string Of(Figures figures) =>
        string.Join("\n\n", Setting(figures), Speed(figures), Delay(figures.Hops), Footprint(figures));

    private static string Setting(Figures figures) => string.Join(
        '\n',
        Line("processor", $"{Machine.Processor() ?? "unknown"}, {Environment.ProcessorCount} cores"),
        Line("program", $"{Machine.Architecture}, {(ThisProcess.IsNative ? "native" : "JIT, which is not typical")}"),
        Line("vectors", Simd.Name),
        Line("model", Printable.Of(figures.ModelPath ?? "built-in")),
        Line("audio", $"{Printable.Of(figures.AudioPath ?? "built-in")}, {Number(figures.Results.Seconds, 1)} s"),
        Line("timed passes", $"{figures.Passes}"),
        Line("utterances", $"{figures.Results.Utterances}, of which {figures.Results.Commands} accepted"),
        Line("checksum", figures.Results.Checksum));

    private static string Speed(Figures figures)
    {
        Spread frameUs = figures.Hops.FrameUs;
        List<string> lines =
        [
            Line("real-time factor", $"{Number(figures.RealTimeFactor, 5)} of one core"),
            "",
            Row("µs per 10 ms frame", "mean", "median", "99%", "worst"),
            Row(
                "  whole",
                Number(figures.FrameUs, 2),
                Number(frameUs.Median, 2),
                Number(figures.Hops.FrameP99Us, 2),
                Number(frameUs.Worst, 2)),
        ];
        if (figures.Echo is (double echoUs, double removedDb))
        {
            lines.Insert(0, Line("echo removed, dB", Number(removedDb, 1)));
            lines.Add(Row("  echo canceller", Number(echoUs, 2)));
        }

        for (int stage = 0; stage < StageTimes.Count; stage++)
        {
            lines.Add(Row($"  {StageNames[stage]}", Number(figures.StagesUs[stage], 2)));
        }

        return string.Join('\n', lines);
    }

    private static string Delay(HopTimer hops) => string.Join(
        '\n',
        Row("end of speech to result", "median", "worst"),
        Row("  whole, ms", hops.DelayMs),
        Row("  waiting, ms", hops.WaitingMs),
        Row("  computing, ms", hops.ComputingMs),
        Row("    % of the utterance", hops.PercentOfUtterance),
        Row("    % of its speech", hops.PercentOfSpeech));

    private static string Footprint(Figures figures) => string.Join(
        '\n',
        Line("start-up, ms", Number(figures.StartUpMs, 1)),
        Line("peak memory, MB", Number(figures.PeakMemoryBytes / 1e6, 1)),
        Line(
            "bytes allocated",
            $"{Number(figures.Hops.BytesPerFrame, 0)} per frame, {Number(figures.Hops.BytesPerResult, 0)} per result"));

    private static string Line(string label, string text) => label.PadRight(LabelWidth) + text;

    private static string Row(string label, Spread spread) =>
        Row(label, Number(spread.Median, 2), Number(spread.Worst, 2));

    private static string Row(string label, params string[] cells) =>
        Line(label, string.Concat(Array.ConvertAll(cells, cell => cell.PadLeft(ColumnWidth))));

    private static string Number(double? value, int digits) =>
        value?.ToString($"F{digits}", CultureInfo.InvariantCulture) ?? "-";
}
