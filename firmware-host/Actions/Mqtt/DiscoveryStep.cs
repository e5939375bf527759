using Earshot.Control;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>
/// The action that discovery adds to every command. Nothing of it is retained, or a restart of Home Assistant could
/// set off an automation.
/// </summary>
/// <param name="IsOfIntent">It fires the intent's own event, and otherwise sets the last command.</param>
internal sealed record DiscoveryStep(DiscoverySettings Settings, bool IsOfIntent, Place Place) : MessageStep(Place)
{
    /// <summary>The type of the event that every command fires.</summary>
    public const string AnyCommand = "command";

    public static Rule[] RulesFor(BrokerSettings? broker)
    {
        if (broker?.Discovery is not DiscoverySettings settings)
        {
            return [];
        }

        var last = new DiscoveryStep(settings, IsOfIntent: false, broker.Place);
        return [new Rule(Rule.AnyIntent, broker.Place, [last, last with { IsOfIntent = true }])];
    }

    public override Publication PublicationFor(Recognition heard) => new(
        IsOfIntent ? Settings.EventTopic(heard.Intent) : Settings.LastCommandTopic,
        JsonText.OfObject(json =>
        {
            json.WriteString("event_type", IsOfIntent ? heard.Intent : AnyCommand);
            EventJson.WriteFields(json, heard);
        }),
        Retain: false);
}
