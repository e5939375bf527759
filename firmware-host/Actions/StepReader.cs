using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Programs;
using Earshot.Host.Actions.Sounds;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions;

/// <summary>Reads an action: a table with one verb, and that verb's options.</summary>
internal static class StepReader
{
    private static readonly (string Verb, string[] Options)[] Kinds =
    [
        ("set", ["to"]),
        ("toggle", []),
        ("pulse", ["seconds"]),
        ("run", ["timeout_seconds"]),
        ("publish", ["payload", "retain"]),
        ("play", []),
        (OrderStep.IntentsVerb, ["seconds"]),
        (OrderStep.ListVerb, ["file"]),
        (OrderStep.WakeVerb, []),
    ];

    /// <summary>Null if the table has a fault that leaves no action.</summary>
    public static Step? Read(TomlTable table, Configuration settings)
    {
        Step? step = ReadVerb(table, settings);
        Condition[] conditions = Condition.ReadAll(table);
        return step is null ? null : step with { Conditions = conditions };
    }

    private static Step? ReadVerb(TomlTable table, Configuration settings)
    {
        table.Require([.. Kinds.Select(kind => kind.Verb)]);
        switch (Kinds.Select(kind => kind.Verb).Where(table.Has).ToArray())
        {
            case ["run"]:
                return RunStep.Read(table);
            case ["publish"]:
                return PublishStep.Read(table, settings.Broker);
            case ["play"]:
                return PlayStep.Read(table);
            case [(OrderStep.IntentsVerb or OrderStep.ListVerb or OrderStep.WakeVerb) and var verb]:
                return OrderStep.Read(table, verb);
            case [string verb]:
                return PinStep.Read(table, verb, settings.Pins);
            case [string first, string second, ..]:
                table.Refuse(second, $"one action has both {first} and {second}; give each a table of its own");
                break;
        }

        // Until the verb is mended, no option can be called wrong.
        table.Allow(Kinds.SelectMany(kind => kind.Options));
        return null;
    }
}
