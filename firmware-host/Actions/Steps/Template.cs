using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions.Steps;

/// <summary>
/// Text with placeholders, such as <c>{intent}</c>. Only a name in braces is one, so JSON is written as it is, and
/// <c>{{name}}</c> gives the braces themselves. Unknown names are refused, which keeps them free for later use.
/// <c>{slots.name}</c> is a slot's value, and <c>{slots.name|default}</c> says what stands for it when it is unfilled.
/// </summary>
internal static partial class Template
{
    private const string Hostname = "{hostname}";

    private const string AnyName =
        @"\{( *(?i:slots)\.(?<slot>[^{}|]*[^{}| ]) *(\|(?<default>[^{}]*))?|\p{L}[\w.-]*)\}";

    [GeneratedRegex(@"\{(?<literal>" + AnyName + @")\}|" + AnyName, RegexOptions.ExplicitCapture)]
    private static partial Regex Placeholder { get; }

    /// <summary>Refuses unknown placeholders in text that is filled for each command. Slots await the model.</summary>
    public static void Check(TomlTable table, string key, string text) => Check(
        table,
        key,
        PlaceholdersIn(text).Where(match => !match.Groups["slot"].Success),
        ["{intent}", "{text}", "{confidence}", "{slots.NAME}", Hostname]);

    /// <summary>Refuses unknown placeholders in text that is filled once, with no command.</summary>
    public static void CheckConstant(TomlTable table, string key, string text) =>
        Check(table, key, PlaceholdersIn(text), [Hostname]);

    public static IEnumerable<string> SlotsIn(string text) =>
        PlaceholdersIn(text).Select(match => match.Groups["slot"].Value).Where(name => name != "");

    /// <summary>The slots that have neither a value in this command nor a default.</summary>
    public static IEnumerable<string> UnfilledIn(string text, Recognition heard) => PlaceholdersIn(text)
        .Where(match => match.Groups["slot"].Success && !match.Groups["default"].Success)
        .Select(match => match.Groups["slot"].Value)
        .Where(name => Slot.ValueOf(name, heard) is null);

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
                ("{confidence}", not null) => ResultFormat.Confidence(heard).ToString(CultureInfo.InvariantCulture),
                (_, not null) when match.Groups["slot"] is { Success: true } slot =>
                    Slot.ValueOf(slot.Value, heard) ?? match.Groups["default"].Value.Trim(),
                (Hostname, _) => Environment.MachineName,
                _ => match.Value,
            };
            return escape?.Invoke(value) ?? value;
        });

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
