using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions;

/// <summary>What a configuration says about the wake phrase.</summary>
/// <param name="Phrase">As it was typed.</param>
/// <param name="Seconds">How long commands count after it.</param>
/// <param name="Place">Where the phrase is, or else a key that makes no sense without one; null if neither is.</param>
internal sealed record WakeSettings(string? Phrase = null, double? Seconds = null, Place? Place = null)
{
    public const double ShortestSeconds = 0.1, LongestSeconds = TimeSpan.SecondsPerDay;

    private static readonly string[] Keys = ["wake", "wake_seconds", "on_wake", "on_timeout"];

    public static WakeSettings Read(TomlTable top) => new(
        top.Text("wake", "a phrase of the model in double quotes"),
        top.Number("wake_seconds", ShortestSeconds, LongestSeconds),
        Keys.FirstOrDefault(top.Has) is string key ? top.PlaceOf(key) : null);
}
