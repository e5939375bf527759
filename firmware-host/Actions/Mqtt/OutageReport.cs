using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>Tells of each trouble with the broker once, however often the connection is tried or breaks.</summary>
internal sealed class OutageReport(BrokerSettings broker, ActionLog log)
{
    private readonly HashSet<Trouble> _told = [];
    private bool _owesGoodNews;

    public void Connected()
    {
        if (_owesGoodNews)
        {
            log.Note($"{broker.Place}: connected to the broker {broker}");
            _owesGoodNews = false;
        }
    }

    public void FailedToConnect(BrokerException fault) => _owesGoodNews |= Tell(fault.Trouble, fault.Message);

    /// <param name="wasSteady">It had lasted long enough for this to be a new outage.</param>
    public void Lost(BrokerException fault, bool wasSteady)
    {
        if (wasSteady)
        {
            _told.Clear();
        }

        _owesGoodNews = Tell(Trouble.Loss, fault.Message) || Tell(
            Trouble.Flapping, "keeps dropping the connection; check the network, and that client_id is unique");

        // The settings have just worked, so these two would be no news.
        _told.UnionWith([Trouble.Absence, Trouble.HangUp]);
    }

    public void AvailabilityRefused(string reason) => Tell(
        Trouble.Availability,
        $"refused {broker.AvailabilityTopic} ({reason}); allow it there, or set availability_topic");

    public void DiscoveryRefused(string topic) =>
        Tell(Trouble.Discovery, $"refused {topic}; allow it there, or Home Assistant will not see all of this device");

    public void CannotRetain() =>
        Tell(Trouble.Retain, "retains nothing, so later subscribers see no state of this device; allow it there");

    private bool Tell(Trouble trouble, string message)
    {
        bool isNews = _told.Add(trouble);
        if (isNews)
        {
            log.Warn(broker.Place, $"the broker {broker} {message}");
        }

        return isNews;
    }
}
