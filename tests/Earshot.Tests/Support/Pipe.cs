namespace Earshot.Tests.Support;

/// <summary>A stream that cannot seek and delivers a few bytes at a time.</summary>
internal sealed class Pipe(byte[] contents) : MemoryStream(contents)
{
    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin loc) => throw new NotSupportedException();

    public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 37));
}
