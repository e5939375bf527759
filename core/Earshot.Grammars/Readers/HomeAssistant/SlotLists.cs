using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.HomeAssistant;

/// <summary>The lists that some sentences name in braces, each made once.</summary>
/// <param name="definitions">Those that the sentences can see, by name.</param>
/// <param name="join">Gives the words of a value's template.</param>
internal sealed class SlotLists(
    Func<string, YamlNode?> definitions, ContextFilter filter, Func<Template, Expansion> join, ReadingContext context)
{
    /// <summary>So that a product of it and any number of a range can be computed.</summary>
    private const decimal LargestMultiplier = 1_000_000;

    private readonly OrderedDictionary<string, Rule> _rules = [];

    public IEnumerable<Rule> Rules => _rules.Values;

    /// <summary>
    /// For <c>{list}</c>, <c>{list:slot}</c> or <c>{1..10:slot}</c>. After an @, the name is no slot's.
    /// </summary>
    public Expansion Find(Template reference)
    {
        (string[] names, Place place) = (reference.Text.Split(':', 2, StringSplitOptions.TrimEntries), reference.Place);
        (string name, string slot) = (names[0].TrimStart('@'), names[^1]);
        if (!_rules.TryGetValue(name, out Rule? rule))
        {
            NumberRange? range = NumberRange.Parse(name);
            rule = _rules[name] = new Rule(name, isPublic: false, place) { IsList = true };
            rule.Body =
                range?.Expand(place, context.Faults) ?? (context.IsGiven(name) ? Expansion.Void : Read(name, place));
        }

        return slot is [] or ['@', ..] ? Reference.To(rule) : new Tagged(Reference.To(rule), slot, place);
    }

    private Expansion Read(string name, Place use)
    {
        YamlNode? list = definitions(name);
        if (list?["range"] is YamlNode range)
        {
            return ReadRange(range);
        }

        if (list?.Members?.ContainsKey("values") is true)
        {
            return Choice.Of([.. list.Sequence("values").Where(filter.Allows).Select(ReadValue)]);
        }

        if (list is not null && list["wildcard"] is null)
        {
            context.Faults.Add(list.Place, $"the list {name} has no values, range or wildcard; add one of them");
        }

        string cause = list is null ? "is not defined here" : "is a wildcard";
        context.WarnOnce(
            use, $"{{{name}}} {cause}, so what needs it is skipped; give its words with --list {name}=FILE");
        return Expansion.Void;
    }

    /// <summary>As in Home Assistant, the value of plain text is that text as it is written.</summary>
    private Expansion ReadValue(YamlNode value)
    {
        YamlNode text = value["in"] ?? value;
        Template template = Template.Parse(text, context.Faults);
        bool isPlain = text == value && template is { Parts: [{ Parts: [{ Kind: TemplateKind.Text }] }] };
        SlotValue? output = isPlain ? SlotValue.OfText(text.Text!) : value["out"]?.Value;
        return output is null ? join(template) : new Mapped(join(template), output);
    }

    private Expansion ReadRange(YamlNode range)
    {
        decimal? Read(string key, decimal? usual = null) => range[key] is YamlNode given ? given.Number : usual;

        decimal[]? fractions = range["fractions"]?.Text switch
        {
            null => [],
            "halves" => [0.5m],
            "tenths" => [0.1m, 0.2m, 0.3m, 0.4m, 0.5m, 0.6m, 0.7m, 0.8m, 0.9m],
            _ => null,
        };
        if (Read("from") is decimal from && Read("to") is decimal to && Read("step", 1) is decimal step
            && Read("multiplier", 1) is decimal multiplier and >= -LargestMultiplier and <= LargestMultiplier
            && fractions is not null && (fractions is [] || step >= 1))
        {
            return new NumberRange(from, to, step) { Fractions = fractions, Multiplier = multiplier }
                .Expand(range.Place, context.Faults);
        }

        context.Faults.Add(range.Place, "bad range; give numbers for from, to, and any step or multiplier, "
            + "and halves or tenths for any fractions");
        return Expansion.Void;
    }
}
