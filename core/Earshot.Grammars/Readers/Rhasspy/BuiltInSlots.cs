using System.Globalization;

namespace Earshot.Readers.Rhasspy;

/// <summary>The slots that come with Rhasspy itself.</summary>
internal static class BuiltInSlots
{
    /// <summary>Null for any other.</summary>
    public static string? TemplateOf(string slot) => slot.Split(',') switch
    {
        ["rhasspy/number", string from, string to] => $"{from}..{to}",
        ["rhasspy/number", string from, string to, string step] => $"{from}..{to},{step}",
        ["rhasspy/days"] => string.Join('|', DateTimeFormatInfo.InvariantInfo.DayNames),
        ["rhasspy/months"] => string.Join('|', DateTimeFormatInfo.InvariantInfo.MonthNames[..12]),
        _ => null,
    };
}
