using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Earshot.Text;

/// <summary>JSON on one line, with letters of any script as they are.</summary>
internal static class JsonText
{
    private static JavaScriptEncoder Encoder => JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    /// <summary>The text as it stands between the quotes of a JSON string.</summary>
    public static string Escape(string text) => Encoder.Encode(text);

    public static string OfObject(Action<Utf8JsonWriter> writeFields) => Write(json =>
    {
        json.WriteStartObject();
        writeFields(json);
        json.WriteEndObject();
    });

    /// <exception cref="InputException">It has text that is no Unicode.</exception>
    public static string Of(JsonElement value)
    {
        try
        {
            return Write(value.WriteTo);
        }
        catch (InvalidOperationException fault)
        {
            throw new InputException("a text has half of a surrogate pair; write whole characters", fault);
        }
    }

    /// <summary>It is one JSON value, with no line break.</summary>
    public static bool IsOneLine(string text)
    {
        try
        {
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text));
            return !text.AsSpan().ContainsAny('\r', '\n') && reader.Read() && reader.TrySkip() && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static string Write(Action<Utf8JsonWriter> write)
    {
        var line = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line, new() { Encoder = Encoder }))
        {
            write(json);
        }

        return Encoding.UTF8.GetString(line.WrittenSpan);
    }
}
