using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions;

/// <summary>What a configuration says can be said. All files are given by their paths.</summary>
internal sealed record GrammarSettings
{
    public string? Model { get; private init; }

    public string? Grammar { get; private init; }

    public string[] Dictionaries { get; private init; } = [];

    /// <summary>Each list's file, by its name.</summary>
    public Dictionary<string, string> Lists { get; private init; } = [];

    /// <summary>Those that are active at the start, as they were typed; null if none are named.</summary>
    public string[]? Intents { get; private init; }

    public Place IntentsPlace { get; private init; }

    public static GrammarSettings Read(TomlTable top)
    {
        if (top.Has("model") && top.Has("grammar"))
        {
            top.Refuse("grammar", "both model and grammar say what can be said; keep one");
        }

        TomlTable? lists = top.Table("lists");
        return new GrammarSettings
        {
            Model = top.FilePath("model"),
            Grammar = top.FilePath("grammar"),
            Dictionaries = top.FilePath("dictionary") is string dictionary ? [dictionary] : [],
            Lists = lists?.Keys.ToDictionary(name => name, name => lists.FilePath(name) ?? "") ?? [],
            Intents = OrderStep.ReadIntents(top),
            IntentsPlace = top.PlaceOf(OrderStep.IntentsVerb),
        };
    }
}
