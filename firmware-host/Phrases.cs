using Earshot.CommandLine;

namespace Earshot.Host;

/// <summary>Words as people type them, held against those of a model.</summary>
internal static class Phrases
{
    /// <summary>In the form of <see cref="Recognition.Text"/>.</summary>
    public static string Tidy(string phrase) => Respace(phrase).ToLowerInvariant();

    /// <summary>With single spaces and plain apostrophes.</summary>
    public static string Respace(string phrase) =>
        string.Join(' ', phrase.Replace('’', '\'').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>"cause; cure" for the first word of a tidy phrase that the model lacks, or null.</summary>
    public static string? ExplainUnknownWord(Model model, string phrase)
    {
        if (phrase.Split(' ').FirstOrDefault(word => word != "" && !model.Words.Contains(word)) is not string unknown)
        {
            return null;
        }

        string advice = unknown.Any(char.IsAsciiDigit) ? "spell numbers out, as they are spoken"
            : Spelling.Nearest(unknown, model.Words) is string meant ? $"did you mean {meant}?"
            : "earshot-model inspect lists its words";
        return $"the model has no word \"{unknown}\"; {advice}";
    }
}
