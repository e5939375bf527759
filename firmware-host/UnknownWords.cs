using Earshot.Text;

namespace Earshot.Host;

/// <summary>Words as people type them, held against those of a model.</summary>
internal static class UnknownWords
{
    /// <summary>"cause; cure" for the first word of a tidy phrase that the model lacks, or null.</summary>
    public static string? Explain(Model model, string phrase)
    {
        if (phrase.Split(' ').FirstOrDefault(word => word != "" && !model.Grammar.HasWord(word)) is not string unknown)
        {
            return null;
        }

        string advice = unknown.Any(char.IsAsciiDigit) ? "spell numbers out, as they are spoken"
            : Spelling.Nearest(unknown, model.Words) is string meant ? $"did you mean {meant}?"
            : "earshot-model inspect lists its words";
        return $"the model has no word \"{unknown}\"; {advice}";
    }
}
