using System.Text.Json;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Control;

/// <summary>Events as JSON objects on one line, for programs.</summary>
internal static class EventJson
{
    /// <summary>Rounded down, so that a rejected result never seems to reach the threshold.</summary>
    public static double RoundDown(double confidence, int digits = 3) =>
        Math.Round(confidence, digits, MidpointRounding.ToZero);

    public static string NameOf(Recognition heard) => heard.Kind switch
    {
        EventKind.Command => "command",
        EventKind.Wake => "wake",
        EventKind.Timeout => "timeout",
        EventKind.Unanswered => "unanswered",
        EventKind.Partial => "partial",
        EventKind.Start => "start",
        _ => "rejected",
    };

    /// <param name="file">The recording, if it is one.</param>
    public static string Of(Recognition heard, string? file = null) =>
        JsonText.OfObject(json => WriteFields(json, heard, file));

    /// <inheritdoc cref="Of"/>
    public static void WriteFields(Utf8JsonWriter json, Recognition heard, string? file = null)
    {
        json.WriteString("event", NameOf(heard));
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
        else if (heard.Kind is not (EventKind.Timeout or EventKind.Unanswered or EventKind.Start))
        {
            WriteWords(json, heard);
            WriteDoubts(json, heard);
        }
    }

    /// <param name="id">That of the order, as JSON; null if it has none.</param>
    public static string Ok(string? id, Remarks remarks) => Reply("ok", id, json => WriteRemarks(json, remarks));

    /// <inheritdoc cref="Ok"/>
    public static string Error(string? id, string message) =>
        Reply("error", id, json => json.WriteString("message", message));

    /// <summary>Those that there are.</summary>
    public static void WriteRemarks(Utf8JsonWriter json, Remarks remarks)
    {
        WriteLines(json, "warnings", remarks.Warnings);
        WriteLines(json, "guesses", remarks.Guesses);
    }

    private static string Reply(string name, string? id, Action<Utf8JsonWriter> writeRest) => JsonText.OfObject(json =>
    {
        json.WriteString("event", name);
        if (id is not null)
        {
            json.WritePropertyName("id");
            json.WriteRawValue(id);
        }

        writeRest(json);
    });

    private static void WriteLines(Utf8JsonWriter json, string name, IReadOnlyList<string> lines)
    {
        if (lines.Count > 0)
        {
            json.WriteStartArray(name);
            foreach (string line in lines)
            {
                json.WriteStringValue(line);
            }

            json.WriteEndArray();
        }
    }

    private static void WriteValues(Utf8JsonWriter json, Recognition heard)
    {
        json.WriteStartObject("values");
        foreach ((string name, SlotValue value) in heard.Values)
        {
            json.WritePropertyName(name);

            // A model's file is trusted no further than any other.
            if (value.IsNumber || (!value.IsText && JsonText.IsOneLine(value.Text)))
            {
                json.WriteRawValue(value.Text, skipInputValidation: true);
            }
            else
            {
                json.WriteStringValue(value.Text);
            }
        }

        json.WriteEndObject();
    }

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
        json.WriteNumber("confidence", RoundDown(heard.Confidence));
        json.WriteString("intent", heard.Intent);
        json.WriteStartObject("slots");
        foreach ((string name, string value) in heard.Slots)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        WriteValues(json, heard);
        if (heard.Kind == EventKind.Asleep)
        {
            json.WriteBoolean("asleep", true);
        }
    }
}
