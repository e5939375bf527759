using Earshot.Text;

namespace Earshot.Host.Actions.Steps;

/// <summary>A slot as a configuration names it, in any letter case.</summary>
internal sealed record Slot(string Name, Place Place)
{
    /// <summary>Null if the command leaves it unfilled.</summary>
    public static T? Find<T>(string name, IReadOnlyDictionary<string, T> slots)
        where T : class =>
        slots.GetValueOrDefault(name)
        ?? (slots.Keys.FirstOrDefault(key => IsSame(key, name)) is string key ? slots[key] : null);

    public static bool IsSame(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    /// <summary>Notes a fault unless it is one of a model's slots.</summary>
    public void Check(string[] known, Faults faults)
    {
        if (!known.Any(name => IsSame(name, Name)))
        {
            string advice = known.Length > 0
                ? Spelling.Advise(Name, known)
                : "slots come from the tags of a grammar, and this model has none";
            faults.Add(Place, $"the model has no slot \"{Name}\"; {advice}");
        }
    }
}
