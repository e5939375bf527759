using System.Globalization;
using Earshot.Compiling;
using Earshot.Host.Toml;
using Earshot.Orthography;
using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Host.Actions.Steps;

/// <summary>One entry of an action's <c>when</c>: a slot must have one of these words or values.</summary>
/// <param name="Values">Each in the form of a result's text. An empty one stands for the slot left unfilled.</param>
internal sealed record Condition(Slot Slot, string[] Values)
{
    public static Condition[] ReadAll(TomlTable action) =>
        action.Table("when", "slots with their values, as in when = { level = \"three\" }") is TomlTable when
            ? [.. when.Keys.Select(name => Read(when, name))]
            : [];

    public bool AllowsUnfilled => Values.Contains("");

    public bool Holds(Recognition heard) => HoldsIfFilled(heard.Slots, heard.Values) ?? AllowsUnfilled;

    /// <summary>Null if the slot is unfilled.</summary>
    public bool? HoldsIfFilled(
        IReadOnlyDictionary<string, string> slots, IReadOnlyDictionary<string, SlotValue> values) =>
        Slot.Find(Slot.Name, values) is SlotValue value
            ? Values.Contains(Slot.Find(Slot.Name, slots)) || Array.Exists(Values, wanted => Is(value, wanted))
            : null;

    /// <summary>Notes a fault for each that the model can neither hear nor give. A list may have it later.</summary>
    public void CheckValues(Model model, Compilation? compilation, Faults faults)
    {
        if (compilation?.ListSlots.Contains(Slot.Name, StringComparer.OrdinalIgnoreCase) is true)
        {
            return;
        }

        foreach (string value in Values.Where(value => !CanGive(model.Grammar.Semantics, value)))
        {
            if (UnknownWords.Explain(model, value) is string fault)
            {
                faults.Add(Slot.Place, fault);
            }
        }
    }

    private static bool CanGive(SemanticGraph? semantics, string wanted) => semantics is not null && (
        Array.Exists(semantics.Values, value => Is(value, wanted))
        || wanted.Split(' ') is [_, _, ..] words && words.Any(word => CanGive(semantics, word))
        || Array.Exists(semantics.Arcs, arc =>
            arc.Kind == ArcKind.CloseConversion || (arc.Kind == ArcKind.CloseNumber && NumberIn(wanted) is not null)));

    private static bool Is(SlotValue value, string wanted) =>
        TextNormalizer.Tidy(value.Text) == wanted || (value.Number is double number && NumberIn(wanted) == number);

    private static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static Condition Read(TomlTable when, string name)
    {
        const string Expected = "the words as they are spoken, as in \"three\", a value, or a list of such";
        string[] values = when.OneOrMoreScalars(name, Expected) ?? [];
        return new Condition(new Slot(name, when.PlaceOf(name)), Array.ConvertAll(values, TextNormalizer.Tidy));
    }
}
