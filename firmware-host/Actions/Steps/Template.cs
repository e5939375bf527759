using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.Control;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Steps;

/// <summary>
/// Text with placeholders, such as <c>{intent}</c>. Only a name in braces is one, so JSON is written as it is, and
/// <c>{{name}}</c> gives the braces themselves. Unknown names are refused, which keeps them free for later use.
/// <c>{slots.name}</c> is a slot's words and <c>{values.name}</c> its value; <c>{slots.name|default}</c> says what
/// stands for either when it is unfilled.
/// </summary>
internal static partial class Template
{
    private const string Hostname = "{hostname}";

    private const string AnyName =
        @"\{( *(?<kind>(?i:slots|values))\.(?<slot>[^{}|]*[^{}| ]) *(\|(?<default>[^{}]*))?|\p{L}[\w.-]*)\}";

    [GeneratedRegex(@"\{(?<literal>" + AnyName + @")\}|" + AnyName, RegexOptions.ExplicitCapture)]
    private static partial Regex Placeholder { get; }

    /// <summary>Refuses unknown placeholders in text that is filled for each command. Slots await the model.</summary>
    public static void Check(TomlTable table, string key, string text) => Check(
        table,
        key,
        PlaceholdersIn(text).Where(match => !match.Groups["slot"].Success),
        ["{intent}", "{text}", "{confidence}", "{slots.NAME}", "{values.NAME}", Hostname]);

    /// <summary>Refuses unknown placeholders in text that is filled once, with no command.</summary>
    public static void CheckConstant(TomlTable table, string key, string text) =>
        Check(table, key, PlaceholdersIn(text), [Hostname]);

    public static IEnumerable<string> SlotsIn(string text) =>
        PlaceholdersIn(text).Select(match => match.Groups["slot"].Value).Where(name => name != "");

    /// <summary>The slots that have neither a value in this command nor a default.</summary>
    public static IEnumerable<(string Kind, string Name)> UnfilledIn(string text, Recognition heard) =>
        from match in PlaceholdersIn(text)
        where match.Groups["slot"].Success && !match.Groups["default"].Success && SlotOf(match, heard) is null
        select (match.Groups["kind"].Value.ToLowerInvariant(), match.Groups["slot"].Value);

    /// <param name="text">It has been checked.</param>
    /// <param name="heard">Null for constant text.</param>
    /// <param name="escape">Keeps a value from meaning anything in the text around it.</param>
    public static string Fill(string text, Recognition? heard, Func<string, string>? escape = null) =>
        Placeholder.Replace(text, match =>
        {
            if (match.Groups["literal"] is { Success: true } literal)
            {
                return literal.Value;
            }

            string value = (match.Value.ToLowerInvariant(), heard) switch
            {
                ("{intent}", not null) => heard.Intent,
                ("{text}", not null) => heard.Text,
                ("{confidence}", not null) =>
                    EventJson.RoundDown(heard.Confidence).ToString(CultureInfo.InvariantCulture),
                (_, not null) when match.Groups["slot"].Success =>
                    SlotOf(match, heard) ?? match.Groups["default"].Value.Trim(),
                (Hostname, _) => Environment.MachineName,
                _ => match.Value,
            };
            return escape?.Invoke(value) ?? value;
        });

    /// <summary>A program cannot be given a NUL, nor a topic any control character.</summary>
    private static string? SlotOf(Match match, Recognition heard) => match.Groups["kind"].Value is ['s' or 'S', ..]
        ? Slot.Find(match.Groups["slot"].Value, heard.Slots)
        : Slot.Find(match.Groups["slot"].Value, heard.Values) is SlotValue value
            ? string.Concat(value.Text.Select(c => char.IsControl(c) ? ' ' : c))
            : null;

    private static IEnumerable<Match> PlaceholdersIn(string text) =>
        Placeholder.Matches(text).Where(match => !match.Groups["literal"].Success);

    private static void Check(TomlTable table, string key, IEnumerable<Match> placeholders, string[] known)
    {
        foreach (string unknown in placeholders
            .Select(match => match.Value)
            .Except(known, StringComparer.OrdinalIgnoreCase))
        {
            string advice = Spelling.Nearest(unknown, known) is string meant
                ? $"did you mean {meant}?"
                : $"use {Spelling.Alternatives(known)}, or write {{{unknown}}} to keep it as it is";
            table.Refuse(key, $"unknown placeholder {unknown}; {advice}");
        }
    }
}
