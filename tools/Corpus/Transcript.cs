namespace Earshot.Tools.Corpus;

internal static class Transcript
{
    /// <summary>The words of a text, in the one form that models use: lower case, with plain apostrophes.</summary>
    public static string[] Words(string text) =>
        new string([.. text.Select(c => char.IsControl(c) ? ' ' : c is '’' or '‘' ? '\'' : c)])
            .ToLowerInvariant()
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
