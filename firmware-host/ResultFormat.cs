using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Earshot.Host;

/// <summary>A result as one line, for people or for programs.</summary>
internal static class ResultFormat
{
    /// <summary>Rounded down, so that a rejected result never seems to reach the threshold.</summary>
    public static double Confidence(Recognition heard, int digits = 3) =>
        Math.Round(heard.Confidence, digits, MidpointRounding.ToZero);

    public static string Text(Recognition heard, bool accepted, string? file) => string.Create(
        CultureInfo.InvariantCulture,
        $"{(file is null ? "" : $"{file}: ")}{heard.Start.TotalSeconds,6:F2} - {heard.End.TotalSeconds,6:F2} s  "
        + $"{(accepted ? "" : "rejected: ")}{heard.Text}  ({Confidence(heard, digits: 2):F2}){Meaning(heard)}");

    public static string Json(Recognition heard, bool accepted, string? file)
    {
        var line = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteString("event", accepted ? "command" : "rejected");
            if (file is not null)
            {
                json.WriteString("file", file);
            }

            json.WriteNumber("start", Math.Round(heard.Start.TotalSeconds, 2));
            json.WriteNumber("end", Math.Round(heard.End.TotalSeconds, 2));
            json.WriteString("text", heard.Text);
            json.WriteNumber("confidence", Confidence(heard));
            json.WriteString("intent", heard.Intent);
            json.WriteStartObject("slots");
            foreach ((string name, string value) in heard.Slots)
            {
                json.WriteString(name, value);
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(line.WrittenSpan);
    }

    /// <summary>Nothing if it would only repeat the words.</summary>
    private static string Meaning(Recognition heard) => heard.Intent == heard.Text && heard.Slots.Count == 0
        ? ""
        : $"  {heard.Intent}{string.Concat(heard.Slots.Keys.Select(name => $" {name}=\"{heard.Slots[name]}\""))}";
}
