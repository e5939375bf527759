using System.Globalization;
using Earshot.Text;

namespace Earshot.Readers.HomeAssistant;

/// <summary>A scalar, a sequence or a mapping of a YAML document. Aliases may share one.</summary>
internal sealed class YamlNode(Place place)
{
    public Place Place => place;

    /// <summary>Null unless it is a scalar.</summary>
    public string? Text { get; init; }

    /// <summary>The scalar has no quotes, so it may be a number, a boolean or null.</summary>
    public bool IsPlain { get; init; }

    public List<YamlNode>? Items { get; init; }

    public OrderedDictionary<string, YamlNode>? Members { get; init; }

    /// <summary>With every alias written out.</summary>
    public long Size => field > 0 ? field : field = 1 + Children.Sum(child => child.Size);

    /// <summary>With every alias written out.</summary>
    public int Depth => field > 0 ? field : field = 1 + Children.Select(child => child.Depth).DefaultIfEmpty().Max();

    public bool IsNull => IsPlain && Text is "" or "~" or "null" or "Null" or "NULL";

    /// <summary>Typed as YAML 1.1 does, and so as Home Assistant does: a bare <c>on</c> is true.</summary>
    public SlotValue Value => Text switch
    {
        _ when IsNull => SlotValue.OfJson("null"),
        null when Items is not null => SlotValue.OfJson($"[{string.Join(',', Items.Select(item => item.Json))}]"),
        null => SlotValue.OfJson(
            $"{{{string.Join(',', Members!.Keys.Select(key => $"\"{JsonText.Escape(key)}\":{Members[key].Json}"))}}}"),
        _ when !IsPlain => SlotValue.OfText(Text),
        _ when Text.ToLowerInvariant() is "true" or "yes" or "on" => SlotValue.OfJson("true"),
        _ when Text.ToLowerInvariant() is "false" or "no" or "off" => SlotValue.OfJson("false"),
        _ => SlotValue.OfNumberOrText(Text),
    };

    public decimal? Number =>
        decimal.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;

    private string Json => Value is { IsText: true } text ? $"\"{JsonText.Escape(text.Text)}\"" : Value.Text;

    private IEnumerable<YamlNode> Children => Items ?? Members?.Values ?? Enumerable.Empty<YamlNode>();

    /// <summary>Null if the key is absent or has no value.</summary>
    public YamlNode? this[string key] => Members?.GetValueOrDefault(key) is { IsNull: false } member ? member : null;

    /// <summary>As Home Assistant joins its files: mappings by their keys, and sequences end to end.</summary>
    public YamlNode Merge(YamlNode later)
    {
        if (Members is null || later.Members is null)
        {
            return Items is null || later.Items is null ? later : new(Place) { Items = [.. Items, .. later.Items] };
        }

        OrderedDictionary<string, YamlNode> members = new(Members);
        foreach ((string key, YamlNode member) in later.Members)
        {
            members[key] = this[key]?.Merge(member) ?? member;
        }

        return new YamlNode(Place) { Members = members };
    }

    /// <summary>The members of the mapping under a key. Anything else there is a fault.</summary>
    public OrderedDictionary<string, YamlNode> Mapping(string key, Faults faults)
    {
        if (this[key] is { Members: null } other)
        {
            faults.Add(other.Place, $"{key} takes names with their contents; write each as NAME: on an indented line");
        }

        return this[key]?.Members ?? [];
    }

    /// <summary>The items of the sequence under a key. Anything else there counts as its one item.</summary>
    public List<YamlNode> Sequence(string key) => this[key] is YamlNode node ? node.Items ?? [node] : [];
}
