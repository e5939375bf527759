using System.Globalization;

namespace Earshot;

/// <summary>
/// What a slot's words stand for: a number, the value that a grammar or list gives them, or themselves.
/// </summary>
public sealed class SlotValue
{
    private SlotValue(string text, bool isText) => (Text, IsText) = (text, isText);

    /// <summary>The value as text. A number is written as in JSON, whatever the locale.</summary>
    public string Text { get; }

    /// <summary>Null if the value is no number.</summary>
    public double? Number => IsNumber ? double.Parse(Text, CultureInfo.InvariantCulture) : null;

    /// <summary>If not, <see cref="Text"/> is JSON: a number, or another tool's boolean, list or table.</summary>
    internal bool IsText { get; }

    internal bool IsNumber => !IsText && IsJsonNumber(Text);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is SlotValue other && (Text, IsText) == (other.Text, other.IsText);

    /// <inheritdoc/>
    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);

    /// <summary>The same as <see cref="Text"/>.</summary>
    public override string ToString() => Text;

    internal static SlotValue OfText(string text) => new(text, isText: true);

    internal static SlotValue OfJson(string json) => new(json, isText: false);

    /// <summary>A number if it is written as one. "007" is text, since its zeros would be lost.</summary>
    internal static SlotValue OfNumberOrText(string text) => new(text, isText: !IsJsonNumber(text));

    private static bool IsJsonNumber(ReadOnlySpan<char> text)
    {
        text = text.StartsWith('-') ? text[1..] : text;
        if (text is ['0', >= '0' and <= '9', ..] || !SkipDigits(ref text, 0))
        {
            return false;
        }

        return (!text.StartsWith('.') || SkipDigits(ref text, 1))
            && (text is not ['e' or 'E', ..] || SkipDigits(ref text, text is [_, '+' or '-', ..] ? 2 : 1))
            && text.IsEmpty;
    }

    /// <summary>Cuts off a mark of some length and the digits after it, and says whether there were any.</summary>
    private static bool SkipDigits(ref ReadOnlySpan<char> text, int markLength)
    {
        int before = text.Length - markLength;
        text = text[markLength..].TrimStart("0123456789");
        return text.Length < before;
    }
}
