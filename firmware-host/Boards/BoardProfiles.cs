using System.Reflection;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Boards;

/// <summary>Finds a profile: one of those in <c>boards/</c>, which are built into the program, or a file.</summary>
internal static class BoardProfiles
{
    public const string DefaultName = "pc";

    private const string Extension = ".toml";

    private static readonly Assembly Program = typeof(BoardProfiles).Assembly;

    public static string[] BuiltInNames =>
        [
            .. Program.GetManifestResourceNames()
                .Where(resource => resource.EndsWith(Extension, StringComparison.Ordinal))
                .Select(resource => resource[..^Extension.Length])
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>No built-in name has a folder or an extension.</summary>
    public static bool IsPath(string nameOrPath) => nameOrPath.AsSpan().ContainsAny(@"./\");

    /// <summary>Null if a built-in profile has this name, and otherwise "cause; cure".</summary>
    public static string? ExplainUnknown(string name) => BuiltInNames.Contains(name.ToLowerInvariant())
        ? null
        : $"there is no board \"{name}\"; {Spelling.Advise(name, BuiltInNames)}";

    /// <exception cref="InputException">There is no such profile, or it has faults.</exception>
    public static BoardProfile Load(string nameOrPath)
    {
        if (ExplainUnknown(nameOrPath) is not string unknown)
        {
            string name = nameOrPath.ToLowerInvariant();
            using var text = new StreamReader(Program.GetManifestResourceStream(name + Extension)!);
            return TomlFile.Parse(name, text.ReadToEnd(), top => BoardProfile.Read(name, top));
        }

        return IsPath(nameOrPath) || File.Exists(nameOrPath)
            ? TomlFile.Load(nameOrPath, top => BoardProfile.Read(nameOrPath, top))
            : throw new InputException(unknown);
    }
}
