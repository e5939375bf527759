using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>A <see cref="Template"/> for a topic to publish to.</summary>
internal static class Topic
{
    public static string? Read(TomlTable table, string key)
    {
        string? topic = table.Text(key, "a topic in double quotes, as in \"car/lights\"");
        if (topic.AsSpan().ContainsAny('+', '#'))
        {
            table.Refuse(key, "+ and # are wildcards, for subscribers only; name one topic");
        }

        return topic;
    }

    /// <summary>No value can add a level or a wildcard, lead into the broker's own topics, or leave none.</summary>
    public static string Fill(string template, Recognition? heard) =>
        Template.Fill(template, heard, Escape) is [_, ..] topic ? topic : "_";

    private static string Escape(string value) =>
        string.Concat(value.Select(c => c is '/' or '+' or '#' or '$' ? '_' : c));
}
