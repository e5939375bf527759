namespace Earshot.Host.Actions.Mqtt;

/// <summary>Tells of each trouble with the broker once, however often the connection is tried or breaks.</summary>
internal sealed class OutageReport(BrokerSettings broker, ActionLog log)
{
    private const string Absence = "is away";

    private const string Flapping =
        "keeps dropping the connection; check the network, and that no other device has the same client_id";

    private readonly HashSet<string> _told = [];
    private bool _owesGoodNews;

    public void Connected()
    {
        if (_owesGoodNews)
        {
            log.Note($"{broker.Place}: connected to the broker {broker}");
            _owesGoodNews = false;
        }
    }

    public void FailedToConnect(BrokerException fault) =>
        Tell(fault.IsAbsence ? Absence : fault.Message, fault.Message);

    /// <param name="fault">What ended the connection.</param>
    /// <param name="wasSteady">It had lasted long enough for this to be a new outage.</param>
    public void Lost(BrokerException fault, bool wasSteady)
    {
        if (wasSteady)
        {
            _told.Clear();
        }

        if (_told.Add(nameof(Lost)))
        {
            _told.Remove(Absence);
            Tell(Absence, fault.Message);
        }
        else
        {
            Tell(Flapping, Flapping);
        }
    }

    public void AvailabilityRefused(string reason)
    {
        if (_told.Add(nameof(AvailabilityRefused)))
        {
            Warn($"refused {broker.AvailabilityTopic} ({reason}); allow it there, or set availability_topic");
        }
    }

    private void Tell(string trouble, string message)
    {
        if (_told.Add(trouble))
        {
            Warn($"{message} (retrying meanwhile)");
            _owesGoodNews = true;
        }
    }

    private void Warn(string message) => log.Warn(broker.Place, $"the broker {broker} {message}");
}
