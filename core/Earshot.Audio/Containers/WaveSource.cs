namespace Earshot.Audio.Containers;

/// <summary>
/// The samples of a WAV stream, which may be several recordings in a row. No length in a header is relied on: another
/// header may come at any byte, and samples may go on past the length that was claimed.
/// </summary>
internal sealed class WaveSource : ISampleSource
{
    private const string CutShort = "the recording is shorter than its header says; what is there was used";

    private const string StoppedAtLimit =
        "the stream stopped at 2 GiB, where arecord ends a WAV stream; record with -t raw to go on for longer";

    private const long ArecordLimit = 1L << 31;

    /// <summary>Leaves room to look past a piece's end, at a signature that starts in it.</summary>
    private const int PieceLength = PeekableInput.Capacity - WaveHeader.SignatureLength;

    private readonly PeekableInput _input;

    /// <summary>That of the recording under way; null after the last.</summary>
    private WaveHeader? _header;

    private long _bytesRead;
    private bool _isFirst = true;

    /// <exception cref="AudioFormatException">The audio cannot be read.</exception>
    public WaveSource(PeekableInput input)
    {
        _input = input;
        try
        {
            _header = WaveHeader.Read(input);
        }
        catch (EndOfStreamException)
        {
            throw new AudioFormatException("the WAV file ends before its audio starts; copy or record it again");
        }

        Format = _header.Value.Format;
    }

    public AudioFormat Format { get; private set; }

    public string? Warning { get; private set; }

    public int Read(Span<byte> frames)
    {
        int filled = 0;
        while (filled < frames.Length && _header is WaveHeader header && header.Format == Format)
        {
            if (_bytesRead == header.DataLength && SamplesGoOn(header))
            {
                _header = header = header with { DataLength = null };
            }

            long claimed = header.DataLength - _bytesRead ?? long.MaxValue;
            int count = LengthBeforeHeader((int)Math.Min(Math.Min(frames.Length - filled, PieceLength), claimed));
            _input.Take(count).CopyTo(frames[filled..]);
            filled += count;
            _bytesRead += count;
            if (count == 0)
            {
                filled -= filled % Format.FrameBytes;
                Warning ??= WarningAtEndOf(header);
                StartNextRecording();
            }
        }

        return filled;
    }

    public bool MoveToNextFormat()
    {
        Format = _header?.Format ?? Format;
        return _header is not null;
    }

    private string? WarningAtEndOf(WaveHeader header)
    {
        if (header.DataLength is null)
        {
            return _bytesRead <= ArecordLimit && _bytesRead > ArecordLimit - Format.FrameBytes && _input.Peek(1).IsEmpty
                ? StoppedAtLimit
                : null;
        }

        // A writer that cannot seek may put its corrected header after the first, or after the samples.
        bool isSpareHeader = _bytesRead == 0 && !(_isFirst && _input.Peek(1).IsEmpty);
        return _bytesRead < header.DataLength && !isSpareHeader ? CutShort : null;
    }

    /// <summary>
    /// At the claimed end, tells more samples from tags. Writers into a pipe claim zero or their first buffer, and a
    /// recorder that lost power leaves the length at which it last rewrote the header.
    /// </summary>
    private bool SamplesGoOn(WaveHeader header)
    {
        ReadOnlySpan<byte> next = _input.Peek(1 + WaveHeader.SignatureLength);
        return next.Length > WaveHeader.SignatureLength
            && !IsTrailer(next, header)
            && !(_bytesRead % 2 == 1 && IsTrailer(next[1..], header));
    }

    private static bool IsTrailer(ReadOnlySpan<byte> next, WaveHeader header) =>
        header.ExpectsChunk(next) || WaveHeader.IsAtStartOf(next)
        || next.StartsWith("LIST"u8) || next.StartsWith("id3 "u8)
        || next.StartsWith("ID3"u8) || next.StartsWith("TAG"u8) || next.StartsWith("APETAGEX"u8);

    /// <summary>How many of the next bytes, up to a limit, come before another header or the input's end.</summary>
    private int LengthBeforeHeader(int limit)
    {
        int length = _input.Peek(limit).Length;
        int at = HeaderScan.EarliestStart(_input.Peek(length));
        for (; _input.Peek(length)[at..].IndexOfAny((byte)'R', (byte)'B') is >= 0 and int skipped; at++)
        {
            // Looking further may mean waiting, so it is done only for what could be a header.
            at += skipped;
            if (WaveHeader.MayStart(_input.Peek(length)[at..])
                && WaveHeader.IsAtStartOf(_input.Peek(at + WaveHeader.SignatureLength)[at..]))
            {
                return at;
            }
        }

        return length;
    }

    private void StartNextRecording()
    {
        while (LengthBeforeHeader(PieceLength) is > 0 and int count)
        {
            _input.Skip(count);
        }

        _header = null;
        _bytesRead = 0;
        _isFirst = false;
        try
        {
            _header = _input.Peek(1).IsEmpty ? null : WaveHeader.Read(_input);
        }
        catch (EndOfStreamException)
        {
            Warning ??= CutShort;
        }
    }
}
