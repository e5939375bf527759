using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>Options that check their values and say what they take.</summary>
internal static class OptionKinds
{
    public static Option<string> Location(string name, string placeholder, string description, bool required = false) =>
        new(name) { HelpName = placeholder, Description = description, Required = required };

    public static Option<int?> Count(string name, string description, int lowest, int highest) =>
        Parsed<int>(name, "N", description, $"a whole number from {lowest} to {highest}", text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= lowest && value <= highest
                ? value
                : null);

    public static Option<double?> Fraction(string name, string description) => Number(name, description, 0, 1);

    public static Option<double?> Number(
        string name, string description, double lowest, double highest, string? placeholder = null) =>
        Parsed<double>(
            name,
            placeholder ?? $"{lowest}..{highest}",
            description,
            $"a number from {lowest} to {highest}",
            text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && value >= lowest && value <= highest
                    ? value
                    : null);

    /// <param name="name">With its dashes.</param>
    /// <param name="placeholder">Stands for the value in the help.</param>
    /// <param name="expected">What a good value is, for the message about a bad one.</param>
    /// <param name="parse">Returns null for a bad value.</param>
    public static Option<T?> Parsed<T>(
        string name, string placeholder, string description, string expected, Func<string, T?> parse)
        where T : struct
    {
        return new Option<T?>(name) { HelpName = placeholder, Description = description, CustomParser = Parse };

        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[^1].Value;
            T? value = parse(text);
            if (value is null)
            {
                result.AddError($"{name} takes {expected}, not \"{text}\"");
            }

            return value;
        }
    }

    /// <summary>One or more paths.</summary>
    public static Argument<string[]> Paths(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.OneOrMore, Validators = { RefuseStrayOptions } };

    public static Argument<string?> OptionalPath(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne, Validators = { RefuseStrayOptions } };

    public static string ExplainUnknown(string option, Command command) =>
        Spelling.Nearest(option, [.. command.Options.Select(known => known.Name)]) is string meant
            ? $"there is no option {option} (did you mean {meant}?)"
            : $"there is no option {option}";

    /// <summary>A misspelt option would otherwise be taken for a path.</summary>
    private static void RefuseStrayOptions(ArgumentResult result)
    {
        foreach (Token token in result.Tokens)
        {
            if (token.Value is ['-', _, ..] && !Path.Exists(token.Value))
            {
                result.AddError(ExplainUnknown(token.Value, ((CommandResult)result.Parent!).Command));
            }
        }
    }
}
