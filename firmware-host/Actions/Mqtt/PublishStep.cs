using System.Text.RegularExpressions;
using Earshot.Control;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>An action that publishes what its templates say.</summary>
/// <param name="PayloadTemplate">Null for the event as JSON.</param>
/// <param name="Retain">The broker keeps it for later subscribers.</param>
internal sealed partial record PublishStep(string TopicTemplate, string? PayloadTemplate, bool Retain, Place Place)
    : MessageStep(Place)
{
    [GeneratedRegex("""^\s*(\{\s*"|\[|")""")]
    private static partial Regex StartOfJson { get; }

    protected override IEnumerable<string> Templates => [TopicTemplate, PayloadTemplate ?? ""];

    public static PublishStep Read(TomlTable table, BrokerSettings? broker)
    {
        if (broker is null)
        {
            table.Refuse("publish", "there is no broker to publish to; add a table [mqtt] with its host");
        }

        string topic = Topic.Read(table, "publish") ?? "";
        string? payload = table.Verbatim("payload");
        Template.Check(table, "publish", topic);
        Template.Check(table, "payload", payload ?? "");
        return new PublishStep(topic, payload, table.Flag("retain") ?? false, table.PlaceOf("publish"));
    }

    public override Publication PublicationFor(Recognition heard)
    {
        string payload = PayloadTemplate is null
            ? EventJson.Of(heard)
            : Template.Fill(PayloadTemplate, heard, StartOfJson.IsMatch(PayloadTemplate) ? JsonText.Escape : null);
        return new Publication(Topic.Fill(TopicTemplate, heard), payload, Retain);
    }
}
