using System.Text.Json;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>
/// The discovery messages of a device's entities. Users' text stands only in fields that Home Assistant does not render
/// as templates.
/// </summary>
internal sealed class DiscoveryEntities(DiscoverySettings settings, string? availabilityTopic)
{
    public const string On = "ON", Off = "OFF";

    /// <summary>A sensor's state may have 255 characters.</summary>
    private const string TextTemplate = "{{ value_json.text[:255] }}";

    /// <param name="intents">If there are none, one event stands for every command.</param>
    public Publication[] Describe(string[] intents) =>
    [
        Entity("sensor", "last", "Last command", settings.LastCommandTopic, json =>
        {
            json.WriteString("value_template", TextTemplate);
            json.WriteString("json_attributes_topic", settings.LastCommandTopic);
            json.WriteString("icon", "mdi:microphone-message");
        }),
        Entity("switch", "mute", "Mute", settings.MuteTopic, json =>
        {
            json.WriteString("command_topic", settings.SetMuteTopic);
            json.WriteString("icon", "mdi:microphone-off");
        }),
        .. intents is []
            ? [Event(DiscoveryStep.AnyCommand, settings.LastCommandTopic)]
            : Array.ConvertAll(intents, intent => Event(intent, settings.EventTopic(intent))),
    ];

    private static void WriteList(Utf8JsonWriter json, string name, string only)
    {
        json.WriteStartArray(name);
        json.WriteStringValue(only);
        json.WriteEndArray();
    }

    private Publication Event(string type, string topic) =>
        Entity("event", DiscoverySettings.LevelOf(type), type, topic, json => WriteList(json, "event_types", type));

    private Publication Entity(
        string platform, string level, string name, string topic, Action<Utf8JsonWriter> writeOwn)
    {
        string payload = JsonText.OfObject(json =>
        {
            json.WriteString("name", name);
            json.WriteString("unique_id", $"{settings.Node}/{platform}/{level}");
            json.WriteString("state_topic", topic);
            writeOwn(json);
            if (availabilityTopic is not null)
            {
                json.WriteString("availability_topic", availabilityTopic);
            }

            json.WriteStartObject("device");
            WriteList(json, "identifiers", settings.Node);
            json.WriteString("name", settings.DeviceName);
            json.WriteString("model", "Earshot");
            json.WriteString("sw_version", ThisProcess.Version);
            json.WriteEndObject();
            json.WriteStartObject("origin");
            json.WriteString("name", "Earshot");
            json.WriteString("sw_version", ThisProcess.Version);
            json.WriteEndObject();
        });
        return new Publication(settings.ConfigTopic(platform, level), payload, Retain: true);
    }
}
