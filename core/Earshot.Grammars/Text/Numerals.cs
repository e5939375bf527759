using System.Globalization;
using System.Text.RegularExpressions;

namespace Earshot.Text;

/// <summary>Spells numerals out in American English.</summary>
internal static partial class Numerals
{
    private static readonly string[] Ones =
    [
        "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
        "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
    ];

    private static readonly string[] Tens =
        ["", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];

    private static readonly (long Size, string Name)[] Scales =
    [
        (1_000_000_000_000, "trillion"), (1_000_000_000, "billion"), (1_000_000, "million"), (1000, "thousand"),
        (100, "hundred"),
    ];

    /// <summary>Up to the hundreds of trillions.</summary>
    private const int MaxDigits = 15;

    [GeneratedRegex("""
        ^(?<sign>[-+])? (?=\.?[0-9]) (?<whole>[1-9][0-9]{0,2}(,[0-9]{3})+ | [0-9]*)
        ((?<ordinal>st|nd|rd|th) | (\.(?<fraction>[0-9]+))? (?<unit>[%°])?)$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Number { get; }

    [GeneratedRegex("^(?<hour>[01]?[0-9]|2[0-4]):(?<minute>[0-5][0-9])$")]
    private static partial Regex TimeOfDay { get; }

    /// <summary>The words for a numeral in lower case, with spaces between them. Null if it is none.</summary>
    public static string? Spell(string text) =>
        !text.AsSpan().ContainsAnyInRange('0', '9') ? null
        : Number.Match(text) is { Success: true } number ? SpellNumber(number.Groups)
        : TimeOfDay.Match(text) is { Success: true } time ? SpellTime(time.Groups)
        : null;

    public static bool IsCardinal(string word) => Ones.Contains(word) || Tens.Contains(word);

    private static string SpellNumber(GroupCollection parts)
    {
        string digits = parts["whole"].Value.Replace(",", "");
        string whole = digits is [] or ['0', _, ..] or { Length: > MaxDigits }
            ? DigitByDigit(digits)
            : Cardinal(Parse(digits));
        string[] words =
        [
            parts["sign"].Value switch { "-" => "minus", "+" => "plus", _ => "" },
            parts["ordinal"].Success ? Ordinal(whole) : whole,
            parts["fraction"].Success ? $"point {DigitByDigit(parts["fraction"].Value)}" : "",
            parts["unit"].Value switch
            {
                "%" => "percent",
                "°" => digits == "1" && !parts["fraction"].Success ? "degree" : "degrees",
                _ => "",
            },
        ];
        return string.Join(' ', words.Where(word => word.Length > 0));
    }

    private static string SpellTime(GroupCollection parts)
    {
        string hour = Cardinal(Parse(parts["hour"].Value));
        return Parse(parts["minute"].Value) switch
        {
            0 => $"{hour} o'clock",
            < 10 and long minute => $"{hour} oh {Cardinal(minute)}",
            long minute => $"{hour} {Cardinal(minute)}",
        };
    }

    private static long Parse(string digits) => long.Parse(digits, CultureInfo.InvariantCulture);

    private static string DigitByDigit(string digits) => string.Join(' ', digits.Select(digit => Ones[digit - '0']));

    public static string Cardinal(long number)
    {
        static string Then(long rest) => rest > 0 ? $" {Cardinal(rest)}" : "";

        foreach ((long size, string name) in Scales)
        {
            if (number >= size)
            {
                return $"{Cardinal(number / size)} {name}{Then(number % size)}";
            }
        }

        return number < Ones.Length ? Ones[number] : Tens[number / 10] + Then(number % 10);
    }

    private static string Ordinal(string cardinal)
    {
        int last = cardinal.LastIndexOf(' ') + 1;
        return cardinal[..last] + cardinal[last..] switch
        {
            "one" => "first",
            "two" => "second",
            "three" => "third",
            "five" => "fifth",
            "eight" => "eighth",
            "nine" => "ninth",
            "twelve" => "twelfth",
            [.. string stem, 'y'] => $"{stem}ieth",
            string word => $"{word}th",
        };
    }
}
