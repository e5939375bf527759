using Earshot.Text;

namespace Earshot.Host.Actions.Steps;

/// <summary>One thing to do for a command.</summary>
internal abstract record Step(Place Place)
{
    /// <summary>It is done only for a command that meets them all.</summary>
    public Condition[] Conditions { get; init; } = [];

    /// <summary>Every slot that it names, in a condition or a placeholder.</summary>
    public IEnumerable<Slot> Slots => Conditions.Select(condition => condition.Slot)
        .Concat(Templates.SelectMany(Template.SlotsIn).Distinct().Select(name => new Slot(name, Place)));

    /// <summary>Its texts that are filled for each command.</summary>
    protected virtual IEnumerable<string> Templates => [];

    /// <summary>What it does for this command, to follow the word "would".</summary>
    public abstract string Describe(Recognition heard);

    /// <summary>"cause; cure" if the command lacks a slot that a placeholder needs, or null.</summary>
    public string? ExplainUnfilled(Recognition heard) =>
        Templates.SelectMany(text => Template.UnfilledIn(text, heard)).FirstOrDefault() is (string kind, string name)
            ? $"skipped, as \"{heard.Text}\" leaves the slot {name} unfilled; "
                + $"give it a default, as in {{{kind}.{name}|none}}, or add a condition with when"
            : null;
}
