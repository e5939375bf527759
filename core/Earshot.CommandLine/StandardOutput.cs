using System.Runtime.InteropServices;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>
/// Standard output, written directly on Linux. The console would start a thread and look into the terminal before the
/// first result, and would never tell that the reader of a pipe has gone.
/// </summary>
internal sealed partial class StandardOutput() : OneWayStream(FileAccess.Write)
{
    private const int Descriptor = 1;
    private const int BrokenPipe = 32;

    /// <summary>Null if the program was started without one.</summary>
    private readonly Stream? _console = LinuxFiles.WasClosed(Descriptor) ? null : Console.OpenStandardOutput();

    /// <exception cref="OutputClosedException">Nobody reads it any more.</exception>
    /// <exception cref="IOException">It cannot be written for another reason.</exception>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Stream console = _console ?? throw new IOException("standard output: it is closed; check the redirection");
        nint written = OperatingSystem.IsLinux() ? WriteSome(Descriptor, buffer, (nuint)buffer.Length) : 0;
        if (written < 0 && Marshal.GetLastPInvokeError() == BrokenPipe)
        {
            throw new OutputClosedException();
        }

        if (written < buffer.Length)
        {
            WriteRest(console, buffer[(int)Math.Max(written, 0)..]);
        }
    }

    /// <summary>The console waits for an output that is busy.</summary>
    private static void WriteRest(Stream console, ReadOnlySpan<byte> rest)
    {
        try
        {
            console.Write(rest);
        }
        catch (Exception fault) when (WriteFault.Explain(fault) is string cause)
        {
            throw new IOException($"standard output: {cause}", fault);
        }
    }

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint WriteSome(int descriptor, ReadOnlySpan<byte> bytes, nuint count);
}
