using Earshot.Control;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Orthography;
using Earshot.Semantics;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Actions;

/// <summary>The actions for one intent, or for another kind of event, in the order of the file.</summary>
internal sealed record Rule(string Intent, Place Place, IReadOnlyList<Step> Steps)
{
    public const string AnyIntent = IntentNames.Any;

    /// <summary>The event that <c>on_start</c> answers. It has no words.</summary>
    public static Recognition Start =>
        new("", Interpretation.None, TimeSpan.Zero, TimeSpan.Zero, confidenceQ15: 0) { Kind = EventKind.Start };

    public EventKind Kind { get; private init; } = EventKind.Command;

    /// <summary>The other events have keys outside <c>on</c>, so that an intent may have any name.</summary>
    public static Rule[] ReadAll(TomlTable top, Configuration settings)
    {
        Rule Read(TomlTable table, string key, string intent) => new(
            intent,
            table.PlaceOf(key),
            [.. table.Tables(key).Select(step => StepReader.Read(step, settings)).OfType<Step>()]);

        Rule[] ReadEvent(string key, EventKind kind) =>
            top.Has(key) ? [Read(top, key, AnyIntent) with { Kind = kind }] : [];

        return
        [
            .. top.Table("on") is TomlTable on ? on.Keys.Select(key => Read(on, key, TextNormalizer.Respace(key))) : [],
            .. ReadEvent("on_wake", EventKind.Wake),
            .. ReadEvent("on_timeout", EventKind.Timeout),
            .. ReadEvent("on_unanswered", EventKind.Unanswered),
            .. ReadEvent("on_rejected", EventKind.Rejected),
            .. ReadEvent("on_start", EventKind.Start),
        ];
    }

    public bool Matches(Recognition heard) =>
        heard.Kind == Kind && (Intent == AnyIntent || Intent.Equals(heard.Intent, StringComparison.OrdinalIgnoreCase));

    /// <summary>Those whose conditions the command meets.</summary>
    public IEnumerable<Step> StepsFor(Recognition heard) =>
        Steps.Where(step => step.Conditions.All(condition => condition.Holds(heard)));
}
