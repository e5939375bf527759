using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>The numbers from one to another in equal steps, as in <c>87.5..108,0.1</c>.</summary>
internal sealed partial record NumberRange(decimal From, decimal To, decimal Step)
{
    private const string Numeral = @"[0-9]+(\.[0-9]+)?";

    /// <summary>A word processor turns two full stops into an ellipsis.</summary>
    [GeneratedRegex(
        $@"\G(?<from>[-+]?{Numeral})[ \t]*(\.\.\.?|…)[ \t]*(?<to>[-+]?{Numeral})([ \t]*,[ \t]*(?<step>-?{Numeral}))?",
        RegexOptions.ExplicitCapture)]
    public static partial Regex Written { get; }

    /// <summary>Each number also comes with each of these added.</summary>
    public decimal[] Fractions { get; init; } = [];

    /// <summary>The value is the number that is said, times this.</summary>
    public decimal Multiplier { get; init; } = 1;

    /// <summary>Null unless the whole text is one. A numeral that is too long to read counts as the largest.</summary>
    public static NumberRange? Parse(string text)
    {
        Match match = Written.Match(text);
        decimal Read(string part) => !match.Groups[part].Success ? 1
            : decimal.TryParse(match.Groups[part].Value, CultureInfo.InvariantCulture, out decimal number) ? number
            : decimal.MaxValue;

        return match.Success && match.Length == text.Length ? new(Read("from"), Read("to"), Read("step")) : null;
    }

    /// <summary>All its numbers in all their readings; void, with a fault, if it is bad.</summary>
    public Expansion Expand(Place place, Faults faults)
    {
        int places = Fractions.Append(From).Append(Step).Max(PlacesOf);
        if (Explain(places) is string fault)
        {
            faults.Add(place, fault);
            return Expansion.Void;
        }

        int one = OneAt(places), first = (int)(From * one), step = (int)(Step * one);
        int[] offsets = [0, .. Fractions.Select(fraction => (int)(fraction * one))];
        int[] numbers = new int[((int)((To - From) / Step) + 1) * offsets.Length];
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = first + i / offsets.Length * step + offsets[i % offsets.Length];
        }

        var readings = new NumberReadings(one, place);
        int[] negatives = Array.ConvertAll(Array.FindAll(numbers, number => number < 0), number => -number);
        Array.Reverse(negatives);
        Expansion minus = Choice.Of(new Word("minus", place), new Word("negative", place));
        return Choice.Of(
            new Number(readings.Of(Array.FindAll(numbers, number => number >= 0)), UnitOf(Multiplier / one)),
            new Number(Sequence.Of(minus, readings.Of(negatives)), UnitOf(-Multiplier / one)));
    }

    private static int PlacesOf(decimal number) =>
        number.ToString(CultureInfo.InvariantCulture).Split('.') is [_, string digits] ? digits.TrimEnd('0').Length : 0;

    private static int OneAt(int places) => (int)Math.Pow(10, places);

    private static SlotValue UnitOf(decimal unit) =>
        SlotValue.OfJson(unit.ToString($"F{PlacesOf(unit)}", CultureInfo.InvariantCulture));

    /// <summary>"cause; cure", or null if it is good.</summary>
    private string? Explain(int places) =>
        Step <= 0 ? "the step of a range must be above zero; write one as in 0..100,5"
        : From > To ? "a range runs upwards; write its lower end first"
        : places > Limits.RangePlaces ? $"a range passes the limit of {Limits.RangePlaces} decimal places; round it"
        : Math.Max(Math.Max(-From, To), Step) >= (decimal)Limits.RangeSize / OneAt(places)
            ? "a range passes the limit of nine digits; make it smaller, or have the digits said one by one"
        : (To - From) / Step * (Fractions.Length + 1) > Limits.RangeSteps
            ? $"a range passes the limit of {Limits.RangeSteps:N0} steps; make it smaller, or its step larger"
        : DecimalScale.Parse(UnitOf(Multiplier / OneAt(places)).Text) is null
            ? "the multiplier has too many digits; round it"
        : null;
}
