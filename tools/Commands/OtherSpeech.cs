using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Commands;

/// <summary>The option <c>--other</c>: manifests of speech that is no command.</summary>
internal static class OtherSpeech
{
    public static Option<string[]> CreateOption(string description) =>
        new("--other")
        {
            HelpName = "MANIFEST",
            Description = $"{description}: a table, a folder or a WAV file; may be given several times",
        };

    /// <summary>A sentence with a command word in it is still talk, but a clip of command words alone is not.</summary>
    public static Clip[] WithoutCommands(Clip[] clips, IEnumerable<string> vocabulary, Terminal terminal)
    {
        HashSet<string> words = [.. vocabulary];
        Clip[] kept = [.. clips.Where(clip => !clip.Row.SaysOnly(words.Contains))];
        if (kept.Length < clips.Length)
        {
            ManifestRow first = clips.First(clip => clip.Row.SaysOnly(words.Contains)).Row;
            terminal.Warn(
                $"{clips.Length - kept.Length} of the --other recordings hold only commands and are left out, "
                + $"such as {first.Origin ?? first.Path}");
        }

        return kept;
    }
}
