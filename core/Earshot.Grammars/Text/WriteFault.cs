namespace Earshot.Text;

/// <summary>Why bytes could not be written to something that is open.</summary>
internal static class WriteFault
{
    private const int NoSpaceLeft = 28;

    /// <summary>"cause; cure", or null if this is no such fault.</summary>
    public static string? Explain(Exception fault) => fault switch
    {
        IOException { HResult: NoSpaceLeft } => "the disk is full; make room, or write to another",
        IOException => fault.Message.ReplaceLineEndings(" "),

        // These are how the runtime reports EFBIG and EBADF.
        ArgumentOutOfRangeException => "the file has reached the largest size that is allowed here; write elsewhere",
        UnauthorizedAccessException => "it is not open for writing; check the redirection",
        _ => null,
    };
}
