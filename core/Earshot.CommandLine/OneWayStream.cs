namespace Earshot.CommandLine;

/// <summary>A stream that cannot seek, and either reads or writes: whichever a subclass does with a span.</summary>
internal abstract class OneWayStream(FileAccess way) : Stream
{
    public override bool CanRead => way == FileAccess.Read;

    public override bool CanSeek => false;

    public override bool CanWrite => way == FileAccess.Write;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer) => throw new NotSupportedException();

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
