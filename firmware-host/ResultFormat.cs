using System.Globalization;
using System.Text.Json;
using Earshot.CommandLine;
using Earshot.WakeWord;

namespace Earshot.Host;

/// <summary>An event as one line, for people or for programs.</summary>
internal static class ResultFormat
{
    /// <summary>Rounded down, so that a rejected result never seems to reach the threshold.</summary>
    public static double Confidence(Recognition heard, int digits = 3) =>
        Math.Round(heard.Confidence, digits, MidpointRounding.ToZero);

    public static string EventName(Recognition heard) => heard.Kind switch
    {
        EventKind.Command => "command",
        EventKind.Wake => "wake",
        EventKind.Timeout => "timeout",
        _ => "rejected",
    };

    public static string Text(Recognition heard, string? file)
    {
        string words = string.Create(CultureInfo.InvariantCulture, $"{heard.Text}  ({Confidence(heard, 2):F2})");
        string what = heard.Kind switch
        {
            EventKind.Command => $"{words}{Meaning(heard)}",
            EventKind.Rejected => $"rejected: {words}{Meaning(heard)}",
            EventKind.Asleep => $"rejected, asleep: {words}{Meaning(heard)}",
            EventKind.Wake => $"wake: {words}",
            _ => "timeout",
        };
        string name = file is null ? "" : $"{Printable.Of(file)}: ";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{name}{heard.Start.TotalSeconds,6:F2} - {heard.End.TotalSeconds,6:F2} s  {what}");
    }

    public static string Json(Recognition heard, string? file) => JsonText.OfObject(json =>
    {
        json.WriteString("event", EventName(heard));
        if (file is not null)
        {
            json.WriteString("file", file);
        }

        json.WriteNumber("start", Math.Round(heard.Start.TotalSeconds, 2));
        json.WriteNumber("end", Math.Round(heard.End.TotalSeconds, 2));
        if (heard.Kind != EventKind.Timeout)
        {
            WriteWords(json, heard);
        }
    });

    private static void WriteWords(Utf8JsonWriter json, Recognition heard)
    {
        json.WriteString("text", heard.Text);
        json.WriteNumber("confidence", Confidence(heard));
        json.WriteString("intent", heard.Intent);
        json.WriteStartObject("slots");
        foreach ((string name, string value) in heard.Slots)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        if (heard.Kind == EventKind.Asleep)
        {
            json.WriteBoolean("asleep", true);
        }
    }

    /// <summary>Nothing if it would only repeat the words.</summary>
    private static string Meaning(Recognition heard) => heard.Intent == heard.Text && heard.Slots.Count == 0
        ? ""
        : $"  {heard.Intent}{string.Concat(heard.Slots.Keys.Select(name => $" {name}=\"{heard.Slots[name]}\""))}";
}
