using System.Reflection;
using System.Runtime;

namespace Earshot.Host;

/// <summary>How the program's code is being run.</summary>
internal static class ThisProcess
{
    /// <summary>The release, such as "1.1.0".</summary>
    public static string Version => typeof(ThisProcess).Assembly.GetName().Version!.ToString(fieldCount: 3);

    /// <summary>It is the published program, which needs no runtime.</summary>
    public static bool IsNative => JitInfo.GetCompiledMethodCount() == 0;

    /// <summary>False inside another program, such as the tests.</summary>
    public static bool IsEarshot => IsNative || Assembly.GetEntryAssembly() == typeof(ThisProcess).Assembly;
}
