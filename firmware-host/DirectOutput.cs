using System.Runtime.InteropServices;

namespace Earshot.Host;

/// <summary>
/// Standard output without the console's set-up, which starts a thread and looks into the terminal before the first
/// result can appear. The console still takes any write that fails, and so deals with a full disk or a closed pipe.
/// </summary>
internal sealed partial class DirectOutput(Stream console) : Stream
{
    private const int Descriptor = 1;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static Stream Open() =>
        OperatingSystem.IsLinux() ? new DirectOutput(Console.OpenStandardOutput()) : Console.OpenStandardOutput();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        int written = (int)Math.Max(WriteSome(Descriptor, buffer, (nuint)buffer.Length), 0);
        if (written < buffer.Length)
        {
            console.Write(buffer[written..]);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint WriteSome(int descriptor, ReadOnlySpan<byte> bytes, nuint count);
}
