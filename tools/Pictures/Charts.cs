using Earshot.CommandLine;
using Earshot.Tools.Evaluation;
using ScottPlot;
using ScottPlot.Plottables;

namespace Earshot.Tools.Pictures;

/// <summary>The charts of an evaluation, as PNG files.</summary>
internal static class Charts
{
    public const int Width = 520;
    public const int Height = 380;

    /// <summary>Pixels for each of the page's, so that the charts stay sharp on a dense screen.</summary>
    private const int Scale = 2;

    /// <summary>A longer legend would hide the lines.</summary>
    private const int MostMethodsInside = 4;

    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    private static readonly LinePattern[] Patterns =
        [LinePattern.Solid, LinePattern.Dashed, LinePattern.Dotted, LinePattern.DenselyDashed];

    /// <summary>One line for each method: its colour is the tracker's, and its dashes are the compensation's.</summary>
    /// <param name="noise">The title.</param>
    /// <param name="groups">That noise's results, each with its SNR.</param>
    /// <param name="lowestAccuracy">The foot of the axis, which the charts of one page share.</param>
    public static byte[] AccuracyAgainstSnr(
        string noise, (double Snr, GroupResult Group)[] groups, Method[] methods, double lowestAccuracy)
    {
        using Plot plot = Create(noise, "SNR, dB", "word accuracy, %");
        double[] snrs = Array.ConvertAll(groups, point => point.Snr);
        foreach (Method method in methods)
        {
            Scatter line = plot.Add.Scatter(
                snrs,
                Array.ConvertAll(groups, point => point.Group.Methods[method.Name].Accuracy),
                Palette.GetColor((int)method.Tracker.Kind));
            (line.LegendText, line.LineWidth, line.MarkerSize) = (method.Name, 2, 7);
            line.LinePattern = Patterns[(int)method.Compensation];
            line.MarkerShape = MarkerShape.FilledCircle + (int)method.Compensation * 2;
        }

        plot.Axes.Bottom.SetTicks(snrs, Array.ConvertAll(snrs, snr => $"{snr}"));
        plot.Axes.SetLimits(snrs.Min() - 1, snrs.Max() + 1, lowestAccuracy, 101);
        plot.ShowLegend(Alignment.LowerRight).FontSize = 11;
        if (methods.Length > MostMethodsInside)
        {
            plot.ShowLegend(Edge.Right);
        }

        return plot.ToPng(Scale * Width, Scale * Height);
    }

    /// <summary>Null if there was no audio of that kind.</summary>
    public static byte[]? MissesAgainst(
        string falseCommands, Func<ThresholdResult, double?> measure, ListeningSummary listening)
    {
        ThresholdResult[] rows = listening.Thresholds;
        if (rows.Any(row => row.Missed is null || measure(row) is null))
        {
            return null;
        }

        using Plot plot = Create("each point is a threshold", falseCommands, "commands missed, %");
        Coordinates[] points = Array.ConvertAll(rows, row => new Coordinates(measure(row)!.Value, row.Missed!.Value));
        plot.Add.Scatter(points, Canvas.Good).LineWidth = 2;
        foreach ((ThresholdResult row, Coordinates point) in rows.Zip(points))
        {
            bool isModels = row.Threshold == listening.ModelThreshold;
            if (isModels)
            {
                plot.Add.Marker(point, MarkerShape.OpenCircle, 14, Canvas.Bad).LegendText =
                    $"the model's threshold, {row.Threshold}";
            }

            if (row == rows[0] || row == rows[^1])
            {
                ScottPlot.Plottables.Text label = plot.Add.Text($"{row.Threshold}", point);
                (label.Alignment, label.OffsetX, label.LabelFontColor) = (Alignment.LowerLeft, 6, Colors.Black);
            }
        }

        (double right, double top) = (Math.Max(points.Max(p => p.X), 1), Math.Max(points.Max(p => p.Y), 1));
        plot.Axes.SetLimits(-0.03 * right, 1.12 * right, -0.03 * top, 1.12 * top);
        plot.ShowLegend(Alignment.UpperRight);
        return plot.ToPng(Scale * Width, Scale * Height);
    }

    private static Plot Create(string title, string across, string up)
    {
        var plot = new Plot { ScaleFactor = Scale };
        plot.Title(title, 15);
        plot.XLabel(across, 13);
        plot.YLabel(up, 13);
        return plot;
    }
}
