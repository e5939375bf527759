namespace Earshot.CommandLine;

internal static class ExitCode
{
    /// <summary>Also when nothing was heard.</summary>
    public const int Done = 0;

    public const int BadInput = 1;
    public const int WrongCall = 2;
}
