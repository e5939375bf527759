using System.Text.Json;
using Earshot.Text;

namespace Earshot.Host.Wyoming;

/// <summary>
/// The reader of Wyoming's framing: a line of JSON, more JSON of a stated length, and a payload of a stated length. An
/// audio chunk allocates nothing, and a payload is never held whole.
/// </summary>
/// <remarks>Its methods throw <see cref="InputException"/> on nonsense, and it is then of no further use.</remarks>
internal sealed class EventReader(Stream stream)
{
    /// <summary>
    /// Of the line, and of the data after it. The protocol's own reader has the same limit for a line.
    /// </summary>
    public const int MaxJsonBytes = 64 << 10;

    /// <summary>Eight minutes of speech, for a client that sends a whole recording as one chunk.</summary>
    public const int MaxPayloadBytes = 16 << 20;

    private const int MaxDepth = 16, FirstBufferBytes = 4096;

    private byte[] _buffer = new byte[FirstBufferBytes];
    private int _start, _end;

    /// <summary>The bytes of the last event's payload that have not been read.</summary>
    public int PayloadLeft { get; private set; }

    private Span<byte> Buffered => _buffer.AsSpan(_start.._end);

    /// <summary>
    /// Skips what is left of the last payload. Returns false if the stream ends before a whole event.
    /// </summary>
    public bool TryRead(out WyomingEvent next)
    {
        next = default;
        while (PayloadLeft > 0 && PeekPayload() is { IsEmpty: false } unread)
        {
            SkipPayload(unread.Length);
        }

        if (!TryTakeLine(out ReadOnlySpan<byte> line))
        {
            return false;
        }

        (int dataBytes, PayloadLeft) = Parse(line, isHeader: true, ref next);
        if (next.Type is null)
        {
            throw Refuse("an event has no type");
        }

        while (Buffered.Length < dataBytes)
        {
            if (!TryFill())
            {
                return false;
            }
        }

        if (dataBytes > 0)
        {
            Parse(Buffered[..dataBytes], isHeader: false, ref next);
            _start += dataBytes;
        }

        return true;
    }

    /// <summary>
    /// The payload's next bytes, valid until the next call. They are none at its end, or the stream's.
    /// </summary>
    public ReadOnlySpan<byte> PeekPayload() =>
        PayloadLeft > 0 && (_start < _end || TryFill()) ? Buffered[..Math.Min(PayloadLeft, _end - _start)] : [];

    public void SkipPayload(int count) => (_start, PayloadLeft) = (_start + count, PayloadLeft - count);

    private static InputException Refuse(string cause) => new($"Wyoming: {cause}; check the client");

    /// <summary>Returns the lengths that a header states.</summary>
    private static (int Data, int Payload) Parse(ReadOnlySpan<byte> text, bool isHeader, ref WyomingEvent next)
    {
        var json = new Utf8JsonReader(text, new JsonReaderOptions { MaxDepth = MaxDepth });
        try
        {
            json.Read();
            (int, int) lengths = default;
            if (isHeader)
            {
                lengths = ReadHeader(ref json, ref next);
            }
            else
            {
                ReadData(ref json, ref next);
            }

            return json.Read() ? throw new JsonException() : lengths;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw Refuse(isHeader ? "a line is not an event's JSON" : "an event's data is not its JSON");
        }
    }

    private static (int Data, int Payload) ReadHeader(ref Utf8JsonReader json, ref WyomingEvent next)
    {
        (int dataBytes, int payloadBytes) = (0, 0);
        for (ExpectObject(ref json); json.Read() && json.TokenType == JsonTokenType.PropertyName; json.Skip())
        {
            if (Takes(ref json, "type"u8))
            {
                next.Type = TypeOf(ref json);
            }
            else if (Takes(ref json, "data_length"u8))
            {
                dataBytes = LengthOf(ref json, MaxJsonBytes, "data");
            }
            else if (Takes(ref json, "payload_length"u8))
            {
                payloadBytes = LengthOf(ref json, MaxPayloadBytes, "payload");
            }
            else if (Takes(ref json, "data"u8) && json.TokenType != JsonTokenType.Null)
            {
                ReadData(ref json, ref next);
            }
        }

        return (dataBytes, payloadBytes);
    }

    /// <summary>
    /// A field of another type than is known here may be that of another event, and counts as absent.
    /// </summary>
    private static void ReadData(ref Utf8JsonReader json, ref WyomingEvent next)
    {
        for (ExpectObject(ref json); json.Read() && json.TokenType == JsonTokenType.PropertyName; json.Skip())
        {
            if (Takes(ref json, "rate"u8))
            {
                next.Rate = NumberOf(ref json);
            }
            else if (Takes(ref json, "width"u8))
            {
                next.Width = NumberOf(ref json);
            }
            else if (Takes(ref json, "channels"u8))
            {
                next.Channels = NumberOf(ref json);
            }
            else if (Takes(ref json, "timestamp"u8))
            {
                next.Timestamp = NumberOf(ref json);
            }
            else if (Takes(ref json, "text"u8))
            {
                next.Text = json.TokenType == JsonTokenType.String ? json.GetString() : null;
            }
            else if (Takes(ref json, "names"u8))
            {
                next.Names = json.TokenType == JsonTokenType.StartArray ? TextsOf(ref json) : null;
            }
        }
    }

    private static void ExpectObject(ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.StartObject)
        {
            throw new JsonException();
        }
    }

    /// <summary>If the field has this name, moves on to its value.</summary>
    private static bool Takes(ref Utf8JsonReader json, ReadOnlySpan<byte> name) =>
        json.ValueTextEquals(name) && json.Read();

    private static long? NumberOf(ref Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double number)
            ? long.CreateSaturating(number)
            : null;

    private static List<string> TextsOf(ref Utf8JsonReader json)
    {
        List<string> texts = [];
        for (; json.Read() && json.TokenType != JsonTokenType.EndArray; json.Skip())
        {
            texts.AddRange(json.TokenType == JsonTokenType.String ? [json.GetString()!] : []);
        }

        return texts;
    }

    private static int LengthOf(ref Utf8JsonReader json, int limit, string noun) =>
        json.TokenType == JsonTokenType.Null ? 0
        : NumberOf(ref json) is long length and >= 0 && length <= limit ? (int)length
        : throw Refuse($"an event's {noun}_length is not from 0 to {limit:N0}");

    private static EventType TypeOf(ref Utf8JsonReader json) =>
        json.ValueTextEquals("audio-chunk"u8) ? EventType.AudioChunk
        : json.ValueTextEquals("audio-start"u8) ? EventType.AudioStart
        : json.ValueTextEquals("audio-stop"u8) ? EventType.AudioStop
        : json.ValueTextEquals("describe"u8) ? EventType.Describe
        : json.ValueTextEquals("transcribe"u8) ? EventType.Transcribe
        : json.ValueTextEquals("detect"u8) ? EventType.Detect
        : json.ValueTextEquals("ping"u8) ? EventType.Ping
        : EventType.Other;

    /// <summary>The next that is not blank, without a byte order mark. It is valid until the next call.</summary>
    private bool TryTakeLine(out ReadOnlySpan<byte> line)
    {
        line = [];
        for (int searched = 0; line.IsEmpty;)
        {
            int length = Buffered[searched..].IndexOf((byte)'\n') is >= 0 and int at ? searched + at : -1;
            if ((length < 0 ? Buffered.Length : length) >= MaxJsonBytes)
            {
                throw Refuse($"a line passes the limit of {MaxJsonBytes:N0} bytes");
            }

            if (length >= 0)
            {
                line = Buffered[..length].Trim(" \t\r"u8);
                line = line.StartsWith("\uFEFF"u8) ? line["\uFEFF"u8.Length..] : line;
                (_start, searched) = (_start + length + 1, 0);
                continue;
            }

            searched = Buffered.Length;
            if (!TryFill())
            {
                return false;
            }
        }

        return true;
    }

    private bool TryFill()
    {
        Buffered.CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length)
        {
            Array.Resize(ref _buffer, 2 * _end);
        }

        int count = stream.Read(_buffer.AsSpan(_end));
        _end += count;
        return count > 0;
    }
}
