using System.Globalization;

namespace Earshot.Semantics;

/// <summary>The exact decimal factor from a range's integers to its values: digits × 10^−places.</summary>
internal readonly record struct DecimalScale(int Digits, int Places)
{
    public const int MaxPlaces = 12;

    /// <summary>Null unless it is a plain decimal whose digits fit.</summary>
    public static DecimalScale? Parse(string text)
    {
        int places = text.IndexOf('.') is >= 0 and int point ? text.Length - 1 - point : 0;
        return places <= MaxPlaces
            && int.TryParse(
                text.Replace(".", ""), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int digits)
                ? new DecimalScale(digits, places)
                : null;
    }

    /// <summary>With no zeros at the end of its fraction.</summary>
    public SlotValue Times(int count)
    {
        long product = (long)Digits * count;
        string digits = Math.Abs(product).ToString(CultureInfo.InvariantCulture).PadLeft(Places + 1, '0');
        string fraction = $".{digits[^Places..]}".TrimEnd('0').TrimEnd('.');
        return SlotValue.OfJson($"{(product < 0 ? "-" : "")}{digits[..^Places]}{fraction}");
    }
}
