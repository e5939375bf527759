using System.Text;
using Earshot.Audio;
using Earshot.Host.Capture;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Wyoming;

/// <summary>
/// The protocol's state for one client: its requests, its audio streams and their answers. A stream is transcribed,
/// unless the last request was <c>detect</c>.
/// </summary>
/// <param name="currentPool">Gives the recognizers for a new stream.</param>
/// <param name="print">Takes each result, and returns at once.</param>
internal sealed class Session(
    Stream input, Action<byte[]> send, Func<RecognizerPool> currentPool, Action<Recognition> print)
{
    /// <summary>In characters. Later commands of an endless stream are left out.</summary>
    public const int MaxTranscriptLength = 64 << 10;

    private readonly EventReader _reader = new(input);
    private readonly short[] _block = new short[AudioBlock.Capacity];
    private readonly StringBuilder _transcript = new();

    /// <summary>An event that has been read and not yet dealt with.</summary>
    private WyomingEvent? _pending;

    private bool _isDetecting, _knowsWakeWord, _hasDetected;

    /// <summary>Is called whenever audio has come.</summary>
    public Action? Streamed { get; init; }

    /// <summary>Serves until the input ends.</summary>
    /// <exception cref="InputException">The client has sent nonsense.</exception>
    public void Run()
    {
        while (Next() is WyomingEvent request)
        {
            if (request.Type is EventType.Transcribe or EventType.Detect)
            {
                _isDetecting = request.Type == EventType.Detect;
                _knowsWakeWord = _isDetecting && CheckWakeWord(request.Names);
            }
            else if (request.Type == EventType.AudioStart)
            {
                // Each chunk states its format again. This tells a client early that its own cannot be read.
                ChunkSource.FormatOf(request);
                Hear();
            }
            else
            {
                _pending = request;
                Hear();
            }
        }
    }

    /// <summary>Answers those that need no audio, and passes over those that are unknown. Null at the end.</summary>
    private WyomingEvent? Next()
    {
        (WyomingEvent? next, _pending) = (_pending, null);
        while (next is null && _reader.TryRead(out WyomingEvent read))
        {
            switch (read.Type)
            {
                case EventType.Describe:
                    send(currentPool().Info);
                    break;
                case EventType.Ping:
                    send(Replies.Pong(read.Text));
                    break;
                case not EventType.Other:
                    next = read;
                    break;
            }
        }

        return next;
    }

    private WyomingEvent? NextChunk()
    {
        WyomingEvent? next = Next();
        _pending = next?.Type == EventType.AudioChunk ? null : next;
        return _pending is null ? next : null;
    }

    private bool CheckWakeWord(List<string>? wanted)
    {
        string? own = currentPool().WakePhrase is string phrase ? Replies.NameOf(phrase) : null;
        bool isKnown = own is not null && (wanted is null or [] || wanted.Exists(name => Replies.NameOf(name) == own));
        if (!isKnown)
        {
            send(Replies.Error(
                "unknown-wake-word",
                own is null
                    ? "there is no wake word here; start earshot serve with --wake"
                    : $"the wake word here is {own}"));
        }

        return isKnown;
    }

    /// <summary>A stream that ends otherwise than by <c>audio-stop</c> gets no closing answer.</summary>
    private void Hear()
    {
        RecognizerPool pool = currentPool();
        RecognitionStream? recognizer = null;
        var source = new ChunkSource(_reader, NextChunk);
        using var audio = AudioReader.Open(source);
        (_transcript.Length, _hasDetected) = (0, false);
        long sampleCount = 0;
        while (audio.Read(_block) is > 0 and int count)
        {
            Streamed?.Invoke();
            sampleCount += count;
            (recognizer ??= pool.Rent()).Accept(_block.AsSpan(0, count));
            Poll(isWanted: true);
        }

        bool hasStopped = _pending?.Type == EventType.AudioStop;
        if (recognizer is not null)
        {
            recognizer.Finish();
            Poll(isWanted: hasStopped);
            pool.Return(recognizer);
        }

        if (hasStopped && !_hasDetected)
        {
            send(_isDetecting ? Replies.NotDetected : Replies.Transcript(_transcript.ToString()));
        }

        _pending = hasStopped ? null : _pending;

        void Poll(bool isWanted)
        {
            while (recognizer.TryPoll(out Recognition? heard))
            {
                if (isWanted)
                {
                    Take(heard, source.Timestamp ?? (long)AudioBlock.DurationOf(sampleCount).TotalMilliseconds);
                }
            }
        }
    }

    private void Take(Recognition heard, long timestamp)
    {
        if (_isDetecting && _knowsWakeWord && heard.Kind == EventKind.Wake)
        {
            _hasDetected = true;
            send(Replies.Detection(heard.Text, timestamp));
            print(heard);
        }
        else if (!_isDetecting && heard.Kind is EventKind.Command or EventKind.Rejected)
        {
            if (heard.Kind == EventKind.Command && _transcript.Length + heard.Text.Length < MaxTranscriptLength)
            {
                _transcript.Append(_transcript.Length > 0 ? " " : "").Append(heard.Text);
            }

            print(heard);
        }
    }
}
