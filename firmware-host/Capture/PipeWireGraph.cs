using System.Text.Json;
using Earshot.Text;

namespace Earshot.Host.Capture;

/// <summary>PipeWire's clients, nodes and links, from the updates that <c>pw-dump --monitor</c> prints.</summary>
internal sealed class PipeWireGraph(int processId)
{
    /// <summary>A desktop has some hundreds.</summary>
    private const int MaxObjects = 100_000;

    private readonly Dictionary<string, Properties> _objects = [];

    /// <summary>A stream of this process is fed by an output's monitor, which it has not asked for.</summary>
    public bool HearsLoudspeaker => _objects.Values.Any(link =>
        _objects.GetValueOrDefault(link.From) is { MediaClass: "Audio/Sink" } sink
        && _objects.GetValueOrDefault(link.To) is { MediaClass: "Stream/Input/Audio", WantsSink: false } stream
        && ProcessOf(stream) == $"{processId}"
        && (stream.Target is [] || !new[] { link.From, sink.Name, sink.Serial }.Contains(stream.Target)));

    /// <param name="json">An array of objects. One without <c>info</c> has gone.</param>
    /// <exception cref="InputException">It is no such thing.</exception>
    public void Update(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            foreach (JsonElement item in document.RootElement.EnumerateArray())
            {
                if (!item.TryGetProperty("info", out JsonElement info) || info.ValueKind == JsonValueKind.Null)
                {
                    _objects.Remove(Scalar(item, "id"));
                }
                else if (_objects.Count < MaxObjects && Scalar(item, "id") is [_, ..] id)
                {
                    _objects[id] = Read(info);
                }
            }
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new InputException("pw-dump: its output cannot be read; name the microphone's card itself", fault);
        }
    }

    private static Properties Read(JsonElement info)
    {
        JsonElement props = info.TryGetProperty("props", out JsonElement own) ? own : default;
        return new Properties(
            Scalar(props, "media.class"),
            Scalar(props, "node.name"),
            Scalar(props, "object.serial"),
            Scalar(props, "application.process.id"),
            Scalar(props, "client.id"),
            Scalar(props, "target.object") is [_, ..] target ? target : Scalar(props, "node.target"),
            Scalar(props, "stream.capture.sink") is "true" or "True",
            Scalar(info, "output-node-id"),
            Scalar(info, "input-node-id"));
    }

    /// <summary>Empty if it is absent. Versions differ in whether they quote numbers.</summary>
    private static string Scalar(JsonElement fields, string name) =>
        fields.ValueKind == JsonValueKind.Object && fields.TryGetProperty(name, out JsonElement value)
            ? $"{value}"
            : "";

    /// <summary>A stream through PulseAudio's protocol names it itself, as its client is the server for that.</summary>
    private string? ProcessOf(Properties stream) =>
        stream.Process is [] ? _objects.GetValueOrDefault(stream.Client)?.Process : stream.Process;

    /// <param name="Target">The node that a stream has asked for.</param>
    /// <param name="From">With <paramref name="To"/>, the nodes of a link.</param>
    private sealed record Properties(
        string MediaClass,
        string Name,
        string Serial,
        string Process,
        string Client,
        string Target,
        bool WantsSink,
        string From,
        string To);
}
