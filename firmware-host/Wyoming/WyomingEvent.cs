namespace Earshot.Host.Wyoming;

/// <summary>The events that a client may send and that mean something here.</summary>
internal enum EventType
{
    Other,
    Describe,
    Ping,
    Transcribe,
    Detect,
    AudioStart,
    AudioChunk,
    AudioStop,
}

/// <summary>An event of the Wyoming protocol, without its payload. A field that it lacks is null.</summary>
internal record struct WyomingEvent
{
    public EventType? Type { get; set; }

    public long? Rate { get; set; }

    /// <summary>The bytes of a sample.</summary>
    public long? Width { get; set; }

    public long? Channels { get; set; }

    /// <summary>In milliseconds, on the client's own clock.</summary>
    public long? Timestamp { get; set; }

    /// <summary>What a ping wants back.</summary>
    public string? Text { get; set; }

    /// <summary>The wake words that are wanted.</summary>
    public List<string>? Names { get; set; }
}
