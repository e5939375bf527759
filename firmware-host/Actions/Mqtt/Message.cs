using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>What one action publishes for one command.</summary>
/// <param name="Payload">Sent as UTF-8.</param>
/// <param name="Retain">It is a state, which the broker keeps for later subscribers.</param>
/// <param name="Words">What was said, for warnings.</param>
/// <param name="Place">Where the action is written, for warnings.</param>
internal sealed record Message(string Topic, string Payload, bool Retain, string Words, Place Place)
{
    public override string ToString() => $"\"{Words}\" for {Topic}";
}
