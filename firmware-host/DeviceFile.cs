namespace Earshot.Host;

/// <summary>A file of the kernel's. Libraries hide why they cannot open one, so the kernel is asked.</summary>
internal static class DeviceFile
{
    public static string ReadOrEmpty(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    /// <summary>It is there, and this user may not open it.</summary>
    public static bool IsForbidden(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault is UnauthorizedAccessException;
        }
    }

    /// <summary>The cause and the cure, for a file that members of this group may open.</summary>
    public static string ExplainForbidden(string group) =>
        $"permission denied; run \"sudo usermod -aG {group} $USER\" and log in again";
}
