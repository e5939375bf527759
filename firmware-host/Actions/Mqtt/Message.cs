using Earshot.Host.Actions.Steps;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>A payload for a topic.</summary>
/// <param name="Payload">Sent as UTF-8.</param>
/// <param name="Retain">It is a state, which the broker keeps for later subscribers.</param>
internal sealed record Publication(string Topic, string Payload, bool Retain);

/// <summary>What one action publishes for one command.</summary>
/// <param name="StaleAfter">It is not sent later than this after the command's last word.</param>
/// <param name="Place">Where the action is written, for warnings.</param>
internal sealed record Message(Publication Publication, Trigger Trigger, TimeSpan StaleAfter, Place Place)
{
    public override string ToString() => $"{Trigger} for {Publication.Topic}";
}
