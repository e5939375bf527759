using System.Text;
using System.Text.Json;
using Earshot.Text;

namespace Earshot.Host.Wyoming;

/// <summary>The events that the server sends, each as the bytes of one write.</summary>
internal static class Replies
{
    private const string Program = "earshot";

    public static byte[] NotDetected => Frame("not-detected", _ => { });

    /// <summary>Home Assistant offers wake words only if the service is there, so it is left out without one.</summary>
    public static byte[] Info(string language, string? wakePhrase) => Frame("info", json =>
    {
        json.WriteStartArray("asr");
        WriteProgram(json, language, "commands", phrase: null);
        json.WriteEndArray();
        json.WriteStartArray("wake");
        if (wakePhrase is not null)
        {
            WriteProgram(json, language, NameOf(wakePhrase), wakePhrase);
        }

        json.WriteEndArray();
    });

    /// <summary>A wake word's name, in the style of other servers.</summary>
    public static string NameOf(string wakePhrase) => wakePhrase.Trim().Replace(' ', '_').ToLowerInvariant();

    public static byte[] Transcript(string text) => Frame("transcript", json => json.WriteString("text", text));

    public static byte[] Detection(string wakePhrase, long timestamp) => Frame("detection", json =>
    {
        json.WriteString("name", NameOf(wakePhrase));
        json.WriteNumber("timestamp", timestamp);
    });

    public static byte[] Pong(string? text) => Frame("pong", json => json.WriteString("text", text));

    public static byte[] Error(string code, string text) => Frame("error", json =>
    {
        json.WriteString("text", text);
        json.WriteString("code", code);
    });

    private static void WriteProgram(Utf8JsonWriter json, string language, string model, string? phrase)
    {
        json.WriteStartObject();
        WriteArtifact(json, Program, "Offline voice commands");
        if (phrase is null)
        {
            // Earshot has its own ways with noise and level, and was trained on sound that nothing else has treated.
            json.WriteBoolean("prefers_auto_gain_enabled", false);
            json.WriteBoolean("prefers_noise_reduction_enabled", false);
        }

        json.WriteStartArray("models");
        json.WriteStartObject();
        WriteArtifact(json, model, phrase ?? "The commands of its grammar");
        json.WriteStartArray("languages");
        json.WriteStringValue(language);
        json.WriteEndArray();
        if (phrase is not null)
        {
            json.WriteString("phrase", phrase);
        }

        json.WriteEndObject();
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteArtifact(Utf8JsonWriter json, string name, string description)
    {
        json.WriteString("name", name);
        json.WriteString("description", description);
        json.WriteString("version", ThisProcess.Version);
        json.WriteBoolean("installed", true);
        json.WriteStartObject("attribution");
        json.WriteString("name", "The Earshot authors");
        json.WriteString("url", "");
        json.WriteEndObject();
    }

    private static byte[] Frame(string type, Action<Utf8JsonWriter> writeData)
    {
        string data = JsonText.OfObject(writeData);
        return Encoding.UTF8.GetBytes(
            $$"""{"type":"{{type}}","data_length":{{Encoding.UTF8.GetByteCount(data)}}}{{"\n"}}{{data}}""");
    }
}
