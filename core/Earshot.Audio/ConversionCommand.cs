namespace Earshot.Audio;

/// <summary>The ffmpeg command that makes a recording readable, fit to be pasted into a POSIX shell.</summary>
internal static class ConversionCommand
{
    private const string Options = "-ar 16000 -ac 1";

    /// <summary>For a file, or for a stream if the path is null.</summary>
    public static string For(string? path)
    {
        if (path is null)
        {
            return $"ffmpeg -i INPUT {Options} -f wav -";
        }

        // ffmpeg takes a leading dash for an option, and what precedes a colon for a protocol.
        string input = !Path.IsPathRooted(path) && (path.StartsWith('-') || path.Contains(':')) ? $"./{path}" : path;
        string stem = Path.ChangeExtension(input, null);
        string output = Path.Exists($"{stem}.wav") || input.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)
            ? $"{stem}-16k.wav"
            : $"{stem}.wav";
        return $"ffmpeg -i {Quoted(input)} {Options} {Quoted(output)}";
    }

    private static string Quoted(string word) =>
        word.All(character => char.IsAsciiLetterOrDigit(character) || "_-+.,/:@".Contains(character))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
