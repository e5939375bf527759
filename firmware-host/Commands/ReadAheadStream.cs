using Earshot.CommandLine;

namespace Earshot.Host.Commands;

/// <summary>
/// Serves small reads from a borrowed buffer, so that one buffer does for any number of files. It asks its source only
/// when the buffer is empty, and a pipe then gives what it has: a live stream is never kept waiting.
/// </summary>
internal sealed class ReadAheadStream(Stream source, byte[] ahead) : OneWayStream(FileAccess.Read)
{
    /// <summary>A second of 16 kHz audio, with its header, in one system call.</summary>
    public const int BufferBytes = 32 * 1024;

    private int _start;
    private int _end;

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

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            source.Dispose();
        }

        base.Dispose(disposing);
    }
}
