using System.Runtime.CompilerServices;

namespace Earshot.Tests.Support;

/// <summary>The source tree that the tests were built from.</summary>
internal static class Repository
{
    public static string PathOf(string file) => Path.GetFullPath(Path.Combine(ThisFolder(), "../../..", file));

    private static string ThisFolder([CallerFilePath] string path = "") => Path.GetDirectoryName(path)!;
}
