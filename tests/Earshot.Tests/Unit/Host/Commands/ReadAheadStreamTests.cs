using Earshot.Host.Commands;

namespace Earshot.Tests.Unit.Host.Commands;

public sealed class ReadAheadStreamTests
{
    [Fact]
    public void The_source_is_asked_only_when_nothing_is_left()
    {
        using var source = new MemoryStream([1, 2, 3, 4, 5, 6]);
        using var stream = new ReadAheadStream(source, new byte[4]);
        byte[] read = new byte[3];

        Assert.Equal([1, 2, 3], read[..stream.Read(read)]);
        Assert.Equal([4], read[..stream.Read(read)]);
        Assert.Equal(4, source.Position);
        Assert.Equal([5, 6], read[..stream.Read(read)]);
        Assert.Equal(0, stream.Read(read));
    }
}
