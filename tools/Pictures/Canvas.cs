using Earshot.CommandLine;
using ScottPlot;
using SkiaSharp;

namespace Earshot.Tools.Pictures;

/// <summary>The font and the colours that all pictures share.</summary>
internal static class Canvas
{
    private static readonly string[] PlainFonts = ["DejaVu Sans", "Noto Sans", "Liberation Sans", "Segoe UI", "Arial"];

    // Blue and vermilion stay apart for readers who cannot tell red from green.
    public static Color Good { get; } = Color.FromHex("#0072B2");

    public static Color Bad { get; } = Color.FromHex("#D55E00");

    /// <summary>
    /// Call it before a plot is made. Left alone, ScottPlot takes whichever font the system lists first.
    /// </summary>
    public static void ChooseFont(Terminal terminal)
    {
        string[] installed = [.. SKFontManager.Default.FontFamilies.Where(name => !string.IsNullOrEmpty(name))];
        if (installed is [])
        {
            terminal.Warn("no font is installed, so pictures have no labels; install fonts-dejavu-core");
        }

        Fonts.Default = PlainFonts.FirstOrDefault(installed.Contains) ?? Fonts.Default;
    }

    public static byte[] ToPng(this Plot plot, int width, int height) =>
        plot.GetImageBytes(width, height, ImageFormat.Png);
}
