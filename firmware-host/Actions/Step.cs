using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Pins;
using Earshot.Host.Actions.Programs;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions;

/// <summary>One action of a <see cref="Rule"/>: a table with one verb, and that verb's options.</summary>
internal abstract record Step(Place Place)
{
    private static readonly (string Verb, string[] Options)[] Kinds =
    [
        ("set", ["to"]),
        ("toggle", []),
        ("pulse", ["seconds"]),
        ("run", ["timeout_seconds"]),
        ("publish", ["payload", "retain"]),
    ];

    /// <summary>It is done only for a command that meets them all.</summary>
    public Condition[] Conditions { get; private init; } = [];

    /// <summary>Every slot that it names, in a condition or a placeholder.</summary>
    public IEnumerable<Slot> Slots => Conditions.Select(condition => condition.Slot)
        .Concat(Templates.SelectMany(Template.SlotsIn).Distinct().Select(name => new Slot(name, Place)));

    /// <summary>Its texts that are filled for each command.</summary>
    protected virtual IEnumerable<string> Templates => [];

    /// <summary>Null if the table has a fault that leaves no action.</summary>
    public static Step? Read(TomlTable table, Configuration settings)
    {
        Step? step = ReadVerb(table, settings);
        Condition[] conditions = Condition.ReadAll(table);
        return step is null ? null : step with { Conditions = conditions };
    }

    /// <summary>What it does for this command, to follow the word "would".</summary>
    public abstract string Describe(Recognition heard);

    /// <summary>"cause; cure" if the command lacks a slot that a placeholder needs, or null.</summary>
    public string? ExplainUnfilled(Recognition heard) =>
        Templates.SelectMany(text => Template.UnfilledIn(text, heard)).FirstOrDefault() is string name
            ? $"skipped, as \"{heard.Text}\" leaves the slot {name} unfilled; "
                + $"give it a default, as in {{slots.{name}|none}}, or add a condition with when"
            : null;

    private static Step? ReadVerb(TomlTable table, Configuration settings)
    {
        table.Require([.. Kinds.Select(kind => kind.Verb)]);
        switch (Kinds.Select(kind => kind.Verb).Where(table.Has).ToArray())
        {
            case ["run"]:
                return RunStep.Read(table);
            case ["publish"]:
                return PublishStep.Read(table, settings.Broker);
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
