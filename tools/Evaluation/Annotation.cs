using System.Text.Json;
using Earshot.Orthography;
using Earshot.Text;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Evaluation;

/// <summary>The reference meaning of a recording, from the columns of its manifest.</summary>
/// <param name="Intent">Null if it is not given.</param>
/// <param name="Slots">
/// Words or a value for each slot that is scored, and nothing for one that must stay unfilled. All are in lower case.
/// </param>
/// <param name="IsComplete">Any other slot must stay unfilled too.</param>
internal sealed record Annotation(string? Intent, Dictionary<string, string> Slots, bool IsComplete)
{
    /// <summary>Null if the row says nothing of its meaning.</summary>
    /// <exception cref="InputException">Its slots are in no known form.</exception>
    public static Annotation? Of(ManifestRow row, Model model)
    {
        string[] known = model.Grammar.Semantics?.Slots ?? [];
        Dictionary<string, string> slots = [];
        foreach ((string column, string cell) in row.Labels)
        {
            // A column that has only a slot's name may as well be a label, unless there are intents.
            if (Column.SlotOf(column) is string name
                || (row.Labels.ContainsKey(Column.Intent) && (name = column) is not Column.Intent
                    && known.Contains(column, StringComparer.OrdinalIgnoreCase)))
            {
                slots[name] = cell;
            }
        }

        string? all = row.Labels.GetValueOrDefault(Column.Slots) ?? row.Labels.GetValueOrDefault(Column.Values);
        foreach ((string name, string value) in Parse(all ?? "") ?? throw new InputException(
            row.Blame("the slots are in no known form; write them as in size=large; drink=tea, or as a JSON object")))
        {
            slots[name] = value;
        }

        string? intent = row.Labels.GetValueOrDefault(Column.Intent) is [_, ..] given ? given : null;
        return intent is null && slots.Values.All(value => value == "") ? null : new(intent, slots, all is not null);
    }

    public bool HasIntentOf(Recognition? heard) =>
        heard is not null && (Intent is null || Intent == TextNormalizer.Tidy(heard.Intent));

    public bool Matches(Recognition? heard) => HasIntentOf(heard) && Judge(heard).All(slot => slot.IsRight);

    /// <summary>Each slot that should be filled, or is filled and should not be.</summary>
    public IEnumerable<(string Name, bool IsRight)> Judge(Recognition? heard)
    {
        Dictionary<string, string> names = [];
        foreach (string name in heard?.Values.Keys ?? [])
        {
            names[TextNormalizer.Tidy(name)] = name;
        }

        bool IsRight(string slot) => names.TryGetValue(slot, out string? name)
            && Agree(Slots.GetValueOrDefault(slot, ""), heard!.Slots.GetValueOrDefault(name), heard.Values[name]);

        return Slots.Keys.Where(slot => Slots[slot] != "")
            .Union(names.Keys.Where(slot => IsComplete || Slots.ContainsKey(slot)))
            .Select(slot => (slot, IsRight(slot)));
    }

    private static bool Agree(string wanted, string? words, SlotValue value) =>
        wanted == TextNormalizer.Tidy(value.Text)
        || (value.Number is double number && Column.NumberIn(wanted) == number)
        || string.Join(' ', Spoken.Words(wanted)) == words;

    /// <summary>Null if it is in neither form.</summary>
    private static (string Name, string Value)[]? Parse(string cell)
    {
        if (!cell.StartsWith('{'))
        {
            string[][] pairs = Array.ConvertAll(
                cell.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
                pair => pair.Split('=', 2, StringSplitOptions.TrimEntries));
            return pairs.All(pair => pair.Length == 2) ? Array.ConvertAll(pairs, pair => (pair[0], pair[1])) : null;
        }

        try
        {
            using var json = JsonDocument.Parse(cell);
            return [.. json.RootElement.EnumerateObject()
                .Select(slot => (slot.Name, TextNormalizer.Tidy($"{slot.Value}")))];
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
