using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>The error stream. What cannot be written is dropped, as there is nowhere else to tell.</summary>
internal sealed class StandardError() : OneWayStream(FileAccess.Write)
{
    private const int Descriptor = 2;

    private readonly Stream _console = LinuxFiles.WasClosed(Descriptor) ? Null : Console.OpenStandardError();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            _console.Write(buffer);
        }
        catch (Exception fault) when (WriteFault.Explain(fault) is not null)
        {
        }
    }
}
