using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>
/// The device's side of MQTT discovery: the states that the broker has yet to get, and the answers to Home Assistant.
/// Any thread may call. A topic waits only once, with its latest payload, so no flood of messages makes it grow.
/// </summary>
internal sealed class DiscoveryAnnouncer : IDisposable
{
    /// <summary>Room for all entities, and for as many old ones to withdraw.</summary>
    private const int Capacity = 4 * IntentList.MaxIntents;

    private readonly OrderedDictionary<string, string> _due = [];
    private readonly Signal _hasDue = new(isSet: false);
    private readonly DiscoverySettings _settings;
    private readonly string? _availabilityTopic;
    private readonly MuteState _mute;
    private Publication[] _entities;

    public DiscoveryAnnouncer(DiscoverySettings settings, string? availabilityTopic, string[] intents, MuteState mute)
    {
        (_settings, _availabilityTopic, _mute) = (settings, availabilityTopic, mute);
        _entities = new DiscoveryEntities(settings, availabilityTopic).Describe(intents);
        mute.Changed += AnnounceMute;
    }

    /// <summary>The last one brings the events that an earlier grammar has left in the broker.</summary>
    public string[] Filters => [_settings.BirthTopic, _settings.SetMuteTopic, _settings.ConfigTopic("event", "+")];

    /// <summary>Ends as soon as a state is due.</summary>
    public Task Due => _hasDue.WhenSet;

    public void ChangeTo(string[] intents)
    {
        Publication[] next = new DiscoveryEntities(_settings, _availabilityTopic).Describe(intents);
        lock (_due)
        {
            Array.ForEach([.. _entities.Except(next)], gone => Add(gone.Topic, payload: ""));
            Array.ForEach([.. next.Except(_entities)], entity => Add(entity.Topic, entity.Payload));
            _entities = next;
        }
    }

    public void AnnounceAll()
    {
        lock (_due)
        {
            Array.ForEach(_entities, entity => Add(entity.Topic, entity.Payload));
            AnnounceMute(_mute.IsMuted);
        }
    }

    /// <param name="message">It counts as retained if the broker had kept it from before the subscription.</param>
    public void Receive(Publication message)
    {
        (string topic, string payload) = (message.Topic, message.Payload.Trim().ToUpperInvariant());
        if (topic == _settings.SetMuteTopic && !message.Retain
            && payload is DiscoveryEntities.On or DiscoveryEntities.Off)
        {
            _mute.Set(payload == DiscoveryEntities.On);
        }

        lock (_due)
        {
            if (topic == _settings.BirthTopic && !message.Retain && payload == "ONLINE")
            {
                // A broker may retain nothing, so availability is said again too.
                AnnounceAll();
                if (_availabilityTopic is not null)
                {
                    Add(_availabilityTopic, BrokerConnection.Online);
                }
            }
            else if (message.Retain && payload != "" && IsFormerEvent(topic))
            {
                Add(topic, payload: "");
            }
        }
    }

    /// <summary>Null if none is due. An empty payload withdraws an entity.</summary>
    public Publication? Take()
    {
        lock (_due)
        {
            if (_due.Count == 0)
            {
                _hasDue.IsSet = false;
                return null;
            }

            (string topic, string payload) = _due.GetAt(0);
            _due.RemoveAt(0);
            return new Publication(topic, payload, Retain: true);
        }
    }

    public void Dispose() => _mute.Changed -= AnnounceMute;

    private bool IsFormerEvent(string topic) => topic.Split('/') is [.., string level, _]
        && level.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')
        && topic == _settings.ConfigTopic("event", level) && !_entities.Any(known => known.Topic == topic);

    private void AnnounceMute(bool isMuted) =>
        Add(_settings.MuteTopic, isMuted ? DiscoveryEntities.On : DiscoveryEntities.Off);

    private void Add(string topic, string payload)
    {
        lock (_due)
        {
            if (payload != "" || _due.Count < Capacity)
            {
                _due[topic] = payload;
                _hasDue.IsSet = true;
            }
        }
    }
}
