using Earshot.Control;

namespace Earshot.Host.Actions.Steps;

/// <summary>An event that sets off actions, with its times on the monotonic clock.</summary>
/// <param name="Number">Its place among the events so far.</param>
/// <param name="SpokenAt">When its last word ended.</param>
/// <param name="QueuedAt">When its actions were handed out.</param>
/// <param name="StaleAfter">No pin, program or sound starts later than this after its last word.</param>
internal sealed record Trigger(Recognition Heard, long Number, long SpokenAt, long QueuedAt, TimeSpan StaleAfter)
{
    public override string ToString() => Heard.Text == "" ? EventJson.NameOf(Heard) : $"\"{Heard.Text}\"";
}
