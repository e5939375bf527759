namespace Earshot.Text;

/// <summary>
/// Something that the user gave is bad. Each line of the message names one thing, the cause and the cure.
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Runs work on a file, and turns any trouble with the file into one line that names it.</summary>
    public static T Guard<T>(string path, Func<T> work)
    {
        if (path.Length == 0 || path.Contains('\0'))
        {
            throw new InputException("a file name is empty or has a zero byte; check where it is given");
        }

        try
        {
            return work();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{Printable.Of(path)}: {Explain(path, fault)}", fault);
        }
    }

    /// <inheritdoc cref="Guard{T}"/>
    public static void Guard(string path, Action work) => Guard(path, () =>
    {
        work();
        return path;
    });

    private static string Explain(string path, Exception fault) => fault switch
    {
        FileNotFoundException or DirectoryNotFoundException when path.Contains('\uFFFD') =>
            "its name is not UTF-8, as after an old zip file from Windows; rename it",
        FileNotFoundException or DirectoryNotFoundException => "no such file or folder; check the path",
        _ when fault is UnauthorizedAccessException && Directory.Exists(path) => "this is a folder; name a file",
        UnauthorizedAccessException => "permission denied; check its owner and mode",
        PathTooLongException => "the name is too long; check the path",
        _ => WriteFault.Explain(fault)!,
    };
}
