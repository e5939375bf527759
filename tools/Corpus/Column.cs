using System.Globalization;
using Earshot.Orthography;

namespace Earshot.Tools.Corpus;

/// <summary>A manifest's columns that have a meaning, and the one form of the values that group its rows.</summary>
internal static class Column
{
    public const string Path = "path";
    public const string Text = "text";
    public const string Close = "close";
    public const string Speaker = "speaker";
    public const string Noise = "noise";
    public const string Snr = "snr";
    public const string Intent = "intent";
    public const string Slots = "slots";
    public const string Values = "values";

    public static bool IsMeaning(string column) => column is Intent or Slots or Values || SlotOf(column) is not null;

    /// <summary>The NAME of a column slots.NAME or values.NAME; null for any other.</summary>
    public static string? SlotOf(string column) => column.Split('.', 2) is [Slots or Values, string name] ? name : null;

    /// <summary>
    /// "Car" and "car" are one label, as "10,0" and "10 dB" are one SNR. Digits in other columns stay as they are,
    /// because they may be names.
    /// </summary>
    public static string LabelOf(string column, string cell)
    {
        string label = TextNormalizer.Tidy(cell);
        return column == Snr && NumberIn(label is [.. string number, 'd', 'b'] ? number : label) is double decibels
            ? LabelOf(decibels)
            : label;
    }

    /// <summary>Adding zero takes the sign off −0.</summary>
    public static string LabelOf(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    public static double? NumberIn(string? label) =>
        label?.Replace(',', '.').Replace('−', '-') is string plain
        && double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;
}
