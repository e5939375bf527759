using System.Globalization;
using Earshot.Control;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host;

/// <summary>An event as one line, for people.</summary>
internal static class EventText
{
    public static string Of(Recognition heard, string? file)
    {
        string words = Words(heard), others = string.Concat(heard.Alternatives.Select(other => $"  or {Words(other)}"));
        string what = heard.Kind switch
        {
            EventKind.Command => $"{words}{Meaning(heard)}{others}",
            EventKind.Rejected => $"rejected: {words}{Meaning(heard)}{others}",
            EventKind.Asleep => $"rejected, asleep: {words}{Meaning(heard)}{others}",
            EventKind.Partial => $"partial: {heard.Text}",
            EventKind.Wake => $"wake: {words}",
            _ => EventJson.NameOf(heard),
        };
        string name = file is null ? "" : $"{Printable.Of(file)}: ";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{name}{heard.Start.TotalSeconds,6:F2} - {heard.End.TotalSeconds,6:F2} s  {what}");
    }

    private static string Words(Recognition heard) =>
        string.Create(CultureInfo.InvariantCulture, $"{heard.Text}  ({EventJson.RoundDown(heard.Confidence, 2):F2})");

    /// <summary>Nothing if it would only repeat the words.</summary>
    private static string Meaning(Recognition heard) => heard.Intent == heard.Text && heard.Values.Count == 0
        ? ""
        : $"  {heard.Intent}{string.Concat(heard.Values.Keys.Select(name => $" {name}={Show(heard.Values[name])}"))}";

    private static string Show(SlotValue value) => Printable.Of(value.IsText ? $"\"{value.Text}\"" : value.Text);
}
