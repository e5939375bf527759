using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions;

/// <summary>
/// Text with placeholders, such as <c>{intent}</c>. Only a name in braces is one, so JSON is written as it is, and
/// <c>{{name}}</c> gives the braces themselves. Unknown names are refused, which keeps them free for later use.
/// </summary>
internal static partial class Template
{
    private const string Hostname = "{hostname}";

    [GeneratedRegex(@"\{(?<literal>\{\p{L}[\w.-]*\})\}|\{\p{L}[\w.-]*\}")]
    private static partial Regex Placeholder { get; }

    /// <summary>Refuses unknown placeholders in text that is filled for each command.</summary>
    public static void Check(TomlTable table, string key, string text) =>
        Check(table, key, text, ["{intent}", "{text}", "{confidence}", Hostname]);

    /// <summary>Refuses unknown placeholders in text that is filled once, with no command.</summary>
    public static void CheckConstant(TomlTable table, string key, string text) => Check(table, key, text, [Hostname]);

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
                (Hostname, _) => Environment.MachineName,
                _ => match.Value,
            };
            return escape?.Invoke(value) ?? value;
        });

    private static void Check(TomlTable table, string key, string text, string[] known)
    {
        foreach (string unknown in Placeholder.Matches(text)
            .Where(match => !match.Groups["literal"].Success)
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
