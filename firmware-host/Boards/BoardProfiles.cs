using System.Reflection;
using Earshot.CommandLine;
using Earshot.Host.Toml;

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

    /// <exception cref="InputException">There is no such profile, or it has faults.</exception>
    public static BoardProfile Load(string nameOrPath)
    {
        string name = nameOrPath.ToLowerInvariant();
        if (BuiltInNames.Contains(name))
        {
            using var text = new StreamReader(Program.GetManifestResourceStream(name + Extension)!);
            return TomlFile.Parse(name, text.ReadToEnd(), top => BoardProfile.Read(name, top));
        }

        bool isPath = nameOrPath.AsSpan().ContainsAny("./") || File.Exists(nameOrPath);
        return isPath
            ? TomlFile.Load(nameOrPath, top => BoardProfile.Read(nameOrPath, top))
            : throw new InputException(
                $"there is no board \"{nameOrPath}\"; {Spelling.Advise(nameOrPath, BuiltInNames)}");
    }
}
