using System.Globalization;
using System.Text.Json;
using Earshot.CommandLine;
using Earshot.WakeWord;

namespace Earshot.Host;

/// <summary>An event as one line, for people or for programs.</summary>
internal static class ResultFormat
{
    /// <summary>Rounded down, so that a rejected result never seems to reach the threshold.</summary>
    public static double Confidence(Recognition heard, int digits = 3) => RoundDown(heard.Confidence, digits);

    public static string EventName(Recognition heard) => heard.Kind switch
    {
        EventKind.Command => "command",
        EventKind.Wake => "wake",
        EventKind.Timeout => "timeout",
        EventKind.Partial => "partial",
        EventKind.Start => "start",
        _ => "rejected",
    };

    public static string Text(Recognition heard, string? file)
    {
        string words = Words(heard), others = string.Concat(heard.Alternatives.Select(other => $"  or {Words(other)}"));
        string what = heard.Kind switch
        {
            EventKind.Command => $"{words}{Meaning(heard)}{others}",
            EventKind.Rejected => $"rejected: {words}{Meaning(heard)}{others}",
            EventKind.Asleep => $"rejected, asleep: {words}{Meaning(heard)}{others}",
            EventKind.Partial => $"partial: {heard.Text}",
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
        if (heard.Kind == EventKind.Partial)
        {
            json.WriteString("text", heard.Text);
        }
        else if (heard.Kind is not (EventKind.Timeout or EventKind.Start))
        {
            WriteWords(json, heard);
            WriteDoubts(json, heard);
        }
    });

    private static double RoundDown(double confidence, int digits = 3) =>
        Math.Round(confidence, digits, MidpointRounding.ToZero);

    private static string Words(Recognition heard) =>
        string.Create(CultureInfo.InvariantCulture, $"{heard.Text}  ({Confidence(heard, 2):F2})");

    private static void WriteDoubts(Utf8JsonWriter json, Recognition heard)
    {
        if (heard.Slots.Count > 0)
        {
            json.WriteStartObject("slotConfidence");
            foreach ((string name, double confidence) in heard.SlotConfidence)
            {
                json.WriteNumber(name, RoundDown(confidence));
            }

            json.WriteEndObject();
        }

        if (heard.Readings is not null)
        {
            json.WriteStartArray("alternatives");
            foreach (Recognition other in heard.Alternatives)
            {
                json.WriteStartObject();
                WriteWords(json, other);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    }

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
