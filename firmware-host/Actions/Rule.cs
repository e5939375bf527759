using Earshot.Host.Toml;

namespace Earshot.Host.Actions;

/// <summary>The actions for one intent, in the order of the file.</summary>
internal sealed record Rule(string Intent, Place Place, IReadOnlyList<Step> Steps)
{
    public const string AnyIntent = "*";

    public static Rule Read(TomlTable on, string key, Configuration settings) => new(
        Phrases.Respace(key),
        on.PlaceOf(key),
        [.. on.Tables(key).Select(table => Step.Read(table, settings)).OfType<Step>()]);

    public bool Matches(Recognition heard) =>
        Intent == AnyIntent || Intent.Equals(heard.Intent, StringComparison.OrdinalIgnoreCase);

    /// <summary>Those whose conditions the command meets.</summary>
    public IEnumerable<Step> StepsFor(Recognition heard) =>
        Steps.Where(step => step.Conditions.All(condition => condition.Holds(heard)));
}
