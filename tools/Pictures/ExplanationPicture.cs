using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Quantization;
using Earshot.WakeWord;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Earshot.Tools.Pictures;

/// <summary>
/// A plot of an <see cref="Explanation"/>: panels over one time axis. They share one plot, whose unit of height is a
/// band, so that they cannot slip against each other.
/// </summary>
internal sealed class ExplanationPicture(Explanation explanation, double fromSeconds, double toSeconds) : IDisposable
{
    private const int Width = 1400;

    /// <summary>In pixels: a panel with its heading, and all else.</summary>
    private const int PanelPixels = 180, FramePixels = 100;

    private const int PanelHeight = Frames.BandCount;

    /// <summary>A panel, and the room for its heading.</summary>
    private const int PanelPitch = PanelHeight + 5;

    /// <summary>The bars of confidence leave the top of their panel to the words.</summary>
    private const int BarHeight = 15;

    /// <summary>The colours reach this far under the loudest band.</summary>
    private const double RangeDecibels = 55;

    private static readonly double[] MarkedHertz = [300, 1000, 3000, 6000];

    private readonly Plot _plot = new();
    private readonly NumericManual _marks = new();
    private readonly int _firstFrame = (int)(fromSeconds * Frames.PerSecond);
    private readonly int _frameCount = Math.Max((int)((toSeconds - fromSeconds) * Frames.PerSecond), 1);

    public void Dispose() => _plot.Dispose();

    public byte[] ToPng(string title)
    {
        bool cancelsEcho = explanation.Reference is not null;
        int panelCount = cancelsEcho ? 6 : 4;
        double[,] heard = CellsOf(explanation.Heard);
        double peak = PeakOf(CellsOf(explanation.Microphone ?? explanation.Heard));
        if (cancelsEcho)
        {
            double[,] played = CellsOf(explanation.Reference!);
            AddBands(5, "Microphone", CellsOf(explanation.Microphone!), peak);
            double playedPeak = Math.Max(PeakOf(played), peak - RangeDecibels / 2);
            AddBands(4, "Reference, against its own loudest band", played, playedPeak);
        }

        AddBands(3, cancelsEcho ? "What the echo canceller has left" : "Noisy bands", heard, peak);
        AddBands(2, $"Noise estimate{(cancelsEcho ? ", with residual echo" : "")}", CellsOf(explanation.Noise), peak);
        AddBands(1, "Compensated bands; blank where there was only noise", CellsOf(explanation.Compensated), peak);
        AddWords();
        AddOwnPhrases();

        ColorBar scale = _plot.Add.ColorBar(_plot.GetPlottables<Heatmap>().First());
        scale.Label = "dB against the loudest band";
        scale.Axis.TickGenerator = new NumericFixedInterval(10);
        _plot.Axes.Left.TickGenerator = _marks;
        _plot.Axes.SetLimits(fromSeconds, toSeconds, 0, panelCount * PanelPitch);
        _plot.Layout.Fixed(new PixelPadding(left: 75, right: 115, bottom: 55, top: 45));
        _plot.HideGrid();
        _plot.XLabel("seconds");
        _plot.Title(title);
        return _plot.ToPng(Width, panelCount * PanelPixels + FramePixels);
    }

    private static double PeakOf(double[,] cells) => cells.Cast<double>().Where(double.IsFinite).DefaultIfEmpty().Max();

    /// <summary>
    /// The highest band is the first row. A column is the mean of several frames if they outnumber pixels.
    /// </summary>
    private double[,] CellsOf(Spectrogram bands)
    {
        int step = (_frameCount + Width - 1) / Width;
        double[,] cells = new double[Frames.BandCount, _frameCount / step];
        for (int band = 0; band < Frames.BandCount; band++)
        {
            for (int column = 0; column < cells.GetLength(1); column++)
            {
                int frame = _firstFrame + (int)((long)column * _frameCount / cells.GetLength(1));
                cells[Frames.BandCount - 1 - band, column] = bands.DecibelsOf(band, frame, step);
            }
        }

        return cells;
    }

    private void AddBands(int panel, string heading, double[,] cells, double peak)
    {
        for (int i = 0; i < cells.Length; i++)
        {
            ref double cell = ref cells[i % Frames.BandCount, i / Frames.BandCount];
            cell = Math.Clamp(cell - peak, -RangeDecibels, 0);
        }

        int bottom = panel * PanelPitch;
        if (cells.Cast<double>().Any(double.IsFinite))
        {
            Heatmap map = _plot.Add.Heatmap(cells);
            map.Colormap = new ScottPlot.Colormaps.Magma();
            map.ManualRange = new ScottPlot.Range(-RangeDecibels, 0);
            map.Rectangle = new CoordinateRect(fromSeconds, toSeconds, bottom, bottom + PanelHeight);
        }

        AddHeading(panel, heading);
        foreach (double hertz in MarkedHertz)
        {
            _marks.AddMajor(bottom + ModelTables.BandOf(hertz) + 0.5, $"{hertz} Hz");
        }
    }

    private void AddWords()
    {
        bool hasStreamed = explanation.Candidates.Count > 0;
        AddHeading(0, "Words found, and their confidence against the threshold"
            + (hasStreamed ? "; grey: each candidate; black: each word; ▼: decided" : ""));
        _plot.Add.HorizontalLine(explanation.Threshold * BarHeight, 1, Colors.Gray, LinePattern.Dashed);
        foreach (double confidence in (double[])[0, 0.5, 1])
        {
            _marks.AddMajor(confidence * BarHeight, $"{confidence}");
        }

        foreach (Recognition heard in explanation.Between(fromSeconds, toSeconds))
        {
            (double start, double end) = (heard.Start.TotalSeconds, heard.End.TotalSeconds);
            Color colour = Explanation.IsAccepted(heard) ? Canvas.Good : Canvas.Bad;
            Rectangle bar = _plot.Add.Rectangle(start, end, 0, heard.Confidence * BarHeight);
            (bar.FillColor, bar.LineColor) = (colour.WithAlpha(0.6), colour);

            string kind = heard.Kind == EventKind.Command ? "" : $"{heard.Kind}\n".ToLowerInvariant();
            ScottPlot.Plottables.Text label =
                _plot.Add.Text($"{heard.Text}\n{kind}{heard.Confidence:F2}", (start + end) / 2, BarHeight + 0.5);
            (label.Alignment, label.LabelFontColor, label.LabelFontSize) = (Alignment.LowerCenter, colour, 14);
        }

        if (hasStreamed)
        {
            AddDecisions();
        }
    }

    private void AddOwnPhrases()
    {
        foreach ((double start, double end, string words) in explanation.OwnPhrasesBetween(fromSeconds, toSeconds))
        {
            ScottPlot.Plottables.Text label = _plot.Add.Text($"{words}\nits own", (start + end) / 2, BarHeight + 0.5);
            (label.Alignment, label.LabelFontColor, label.LabelFontSize) = (Alignment.LowerCenter, Colors.Gray, 14);
        }
    }

    private void AddDecisions()
    {
        foreach ((long first, long end, double probability) in explanation.Candidates)
        {
            AddLevel(first, end, probability, Colors.Gray);
        }

        foreach (DecodedPhrase phrase in explanation.Phrases)
        {
            foreach (DecodedWord word in phrase.Words)
            {
                double probability = (double)phrase.PhraseQ15 * word.ConfidenceQ15 / Fixed.OneQ15 / Fixed.OneQ15;
                AddLevel(word.FirstFrame + 1, word.EndFrame - 1, probability, Colors.Black);
            }

            double seconds = (double)phrase.Utterance.LastFrame / Frames.PerSecond;
            if (seconds >= fromSeconds && seconds <= toSeconds)
            {
                _plot.Add.Marker(seconds, 1, MarkerShape.FilledTriangleDown, 10, Colors.Black);
            }
        }
    }

    private void AddLevel(long firstFrame, long endFrame, double probability, Color colour)
    {
        if (endFrame > _firstFrame && firstFrame < _firstFrame + _frameCount)
        {
            (double start, double end) = ((double)firstFrame / Frames.PerSecond, (double)endFrame / Frames.PerSecond);
            LinePlot line = _plot.Add.Line(start, probability * BarHeight, end, probability * BarHeight);
            (line.LineColor, line.LineWidth) = (colour, 3);
        }
    }

    private void AddHeading(int panel, string heading)
    {
        ScottPlot.Plottables.Text text = _plot.Add.Text(heading, fromSeconds, panel * PanelPitch + PanelHeight);
        (text.Alignment, text.LabelFontColor, text.LabelFontSize) = (Alignment.LowerLeft, Colors.Black, 15);
        (text.OffsetX, text.OffsetY) = (6, -2);
    }
}
