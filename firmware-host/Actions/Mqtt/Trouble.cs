namespace Earshot.Host.Actions.Mqtt;

/// <summary>The kinds of trouble with a broker. Each is worth one warning in an outage.</summary>
internal enum Trouble
{
    /// <summary>The broker or the network is away, which takes many forms and usually mends itself.</summary>
    Absence,

    /// <summary>It ends the connection before the login: it is going down, or expects another protocol.</summary>
    HangUp,

    Certificate,
    Refusal,

    /// <summary>It lacks a feature that the will uses.</summary>
    Will,

    /// <summary>A connection that had worked has ended.</summary>
    Loss,

    /// <summary>The next one has ended soon after.</summary>
    Flapping,

    /// <summary>The availability topic is forbidden.</summary>
    Availability,

    /// <summary>A topic of discovery is forbidden.</summary>
    Discovery,

    /// <summary>It retains nothing.</summary>
    Retain,
}
