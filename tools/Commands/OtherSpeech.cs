using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Commands;

/// <summary>The option <c>--other</c>: manifests of speech that is no command.</summary>
internal static class OtherSpeech
{
    public static Option<string[]> CreateOption(string description) =>
        new("--other") { HelpName = "MANIFEST", Description = $"{description}; may be given several times" };

    /// <summary>A sentence with a command word in it is still talk, but a clip of command words alone is not.</summary>
    public static Clip[] WithoutCommands(Clip[] clips, IEnumerable<string> vocabulary, Terminal terminal)
    {
        HashSet<string> words = [.. vocabulary];
        Clip[] kept = [.. clips.Where(clip => !words.IsSupersetOf(clip.Row.Words))];
        if (kept.Length < clips.Length)
        {
            ManifestRow first = clips.First(clip => words.IsSupersetOf(clip.Row.Words)).Row;
            terminal.Warn(
                $"{clips.Length - kept.Length} of the --other recordings hold only commands and are left out, "
                + $"such as {first.Origin ?? first.Path}");
        }

        return kept;
    }
}
