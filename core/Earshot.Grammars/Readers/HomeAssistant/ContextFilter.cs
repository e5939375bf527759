namespace Earshot.Readers.HomeAssistant;

/// <summary>
/// The <c>requires_context</c> and <c>excludes_context</c> of some sentences, as a test of a list's values.
/// </summary>
internal sealed class ContextFilter(YamlNode block)
{
    public const string Required = "requires_context", Excluded = "excludes_context";

    /// <summary>The keys that it asks about and that no value has had so far.</summary>
    public List<string> Unchecked { get; } =
        [.. ((string[])[Required, Excluded]).SelectMany(key => block[key]?.Members?.Keys.ToArray() ?? []).Distinct()];

    /// <summary>A key that the value's context lacks is left for another source to settle.</summary>
    public bool Allows(YamlNode value)
    {
        bool isAllowed = true;
        foreach ((string key, YamlNode own) in value["context"]?.Members ?? [])
        {
            Unchecked.Remove(key);
            isAllowed &= Matches(block[Required]?[key], own) is not false
                && Matches(block[Excluded]?[key], own) is not true;
        }

        return isAllowed;
    }

    /// <summary>Null if any value will do. Either side may be wrapped in a mapping with the key <c>value</c>.</summary>
    private static bool? Matches(YamlNode? wanted, YamlNode own) =>
        (wanted?.Members is null ? wanted : wanted["value"]) is YamlNode any
            ? (any.Items ?? [any]).Exists(item => item.Value.Equals((own["value"] ?? own).Value))
            : null;
}
