namespace Earshot.Host.Commands;

/// <summary>
/// Serves small reads from a borrowed buffer, so that one buffer does for any number of files. It asks its source only
/// when the buffer is empty, and a pipe then gives what it has: a live stream is never kept waiting.
/// </summary>
internal sealed class ReadAheadStream(Stream source, byte[] ahead) : Stream
{
    /// <summary>A second of 16 kHz audio, with its header, in one system call.</summary>
    public const int BufferBytes = 32 * 1024;

    private int _start;
    private int _end;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        if (_start == _end && !buffer.IsEmpty)
        {
            (_start, _end) = (0, source.Read(ahead));
        }

        int count = Math.Min(buffer.Length, _end - _start);
        ahead.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            source.Dispose();
        }

        base.Dispose(disposing);
    }
}
