using System.IO.Hashing;
using System.Text;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>The settings and topics of Home Assistant's MQTT discovery.</summary>
/// <param name="Prefix">Where Home Assistant looks for devices.</param>
/// <param name="Node">The device's level in topics, and the start of its entities' unique ids.</param>
/// <param name="DeviceName">What people see.</param>
internal sealed record DiscoverySettings(string Prefix, string Node, string DeviceName)
{
    /// <summary>A level keeps so many characters of a name.</summary>
    private const int LongestLevel = 64;

    /// <summary>Home Assistant publishes "online" here when it has started.</summary>
    public string BirthTopic => $"{Prefix}/status";

    public string LastCommandTopic => $"earshot/{Node}/last";

    public string MuteTopic => $"earshot/{Node}/mute";

    public string SetMuteTopic => $"{MuteTopic}/set";

    /// <summary>Null unless the table asks for discovery.</summary>
    /// <param name="clientId">It differs between devices.</param>
    public static DiscoverySettings? Read(TomlTable mqtt, string clientId)
    {
        string prefix = Topic.Read(mqtt, "discovery_prefix") ?? "homeassistant";
        string name = mqtt.Text("device_name") ?? "Earshot on {hostname}";
        Template.CheckConstant(mqtt, "discovery_prefix", prefix);
        Template.CheckConstant(mqtt, "device_name", name);
        if (mqtt.Has("discovery_prefix") || mqtt.Has("device_name"))
        {
            mqtt.Require("discovery");
        }

        return mqtt.Flag("discovery") is true
            ? new(Topic.Fill(prefix, heard: null), LevelOf(clientId), Template.Fill(name, heard: null))
            : null;
    }

    /// <summary>
    /// A name in the characters that Home Assistant takes in a topic. If that changes it, a checksum keeps it apart
    /// from others.
    /// </summary>
    public static string LevelOf(string name)
    {
        string plain =
            string.Concat(name.Take(LongestLevel).Select(c => char.IsAsciiLetterOrDigit(c) || c == '-' ? c : '_'));
        return plain == name && name != "" ? name : $"{plain}_{Crc32.HashToUInt32(Encoding.UTF8.GetBytes(name)):x8}";
    }

    public string EventTopic(string intent) => $"earshot/{Node}/event/{LevelOf(intent)}";

    /// <param name="entity">One level, or a wildcard.</param>
    public string ConfigTopic(string platform, string entity) => $"{Prefix}/{platform}/{Node}/{entity}/config";
}
