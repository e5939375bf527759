using Earshot.Host.Actions.Steps;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>An action that sends one message to the broker.</summary>
internal abstract record MessageStep(Place Place) : Step(Place)
{
    public abstract Publication PublicationFor(Recognition heard);

    public override string Describe(Recognition heard)
    {
        (string topic, string payload, bool retain) = PublicationFor(heard);
        return $"publish to {topic}{(retain ? ", retained" : "")}: {payload.ReplaceLineEndings(" ")}";
    }
}
