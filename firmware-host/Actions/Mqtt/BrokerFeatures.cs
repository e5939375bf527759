namespace Earshot.Host.Actions.Mqtt;

/// <summary>The optional parts of MQTT that Earshot uses where the broker has them.</summary>
[Flags]
internal enum BrokerFeatures
{
    None = 0,
    Qos1 = 1,
    Retain = 2,
    All = Qos1 | Retain,
}
