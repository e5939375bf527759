using Earshot.CommandLine;
using Earshot.Host.Toml;
using Earshot.Orthography;

namespace Earshot.Host.Actions.Steps;

/// <summary>One entry of an action's <c>when</c>: a slot must have one of these values.</summary>
/// <param name="Values">Each in the form of a result's text. An empty one stands for the slot left unfilled.</param>
internal sealed record Condition(Slot Slot, string[] Values)
{
    public static Condition[] ReadAll(TomlTable action) =>
        action.Table("when", "slots with their values, as in when = { level = \"three\" }") is TomlTable when
            ? [.. when.Keys.Select(name => Read(when, name))]
            : [];

    public bool Holds(Recognition heard) => Values.Contains(Slot.ValueOf(Slot.Name, heard) ?? "");

    /// <summary>Notes a fault for each value with a word that the model cannot hear.</summary>
    public void CheckValues(Model model, Faults faults)
    {
        foreach (string fault in Values.Select(value => UnknownWords.Explain(model, value)).OfType<string>())
        {
            faults.Add(Slot.Place, fault);
        }
    }

    private static Condition Read(TomlTable when, string name)
    {
        const string Expected = "the words as they are spoken, as in \"three\", or a list of such texts";
        string[] values = when.OneOrMoreTexts(name, Expected) ?? [];
        return new Condition(new Slot(name, when.PlaceOf(name)), Array.ConvertAll(values, TextNormalizer.Tidy));
    }
}
