using Earshot.Tracking;

namespace Earshot.CommandLine;

/// <summary>One way to deal with noise: how it is estimated, and what is done with the estimate.</summary>
/// <param name="Compensation">What is done.</param>
/// <param name="Tracker">How it is estimated.</param>
/// <param name="NBest">Null takes the model's.</param>
internal sealed record Method(CompensationMethod Compensation, TrackerSettings Tracker, int? NBest = null)
{
    public static Method Default { get; } = new(CompensationMethod.Mmse, new TrackerSettings());

    /// <summary>Such as <c>mmse/first-frames</c>.</summary>
    public string Name => $"{NameOf(Compensation)}/{NameOf(Tracker.Kind)}";

    /// <summary>As it is typed: in lower case, with hyphens between its words.</summary>
    public static string NameOf(Enum choice) =>
        string.Concat(choice.ToString().Select((c, i) => i > 0 && char.IsUpper(c) ? $"-{c}" : $"{c}"))
            .ToLowerInvariant();

    public RecognizerOptions ToOptions(
        bool singleUtterance, double? threshold, string? wakePhrase = null, TimeSpan? wakeDuration = null) => new()
        {
            SingleUtterance = singleUtterance,
            Threshold = threshold,
            WakePhrase = wakePhrase,
            WakeDuration = wakeDuration ?? RecognizerOptions.DefaultWakeDuration,
            Compensation = Compensation,
            Tracker = Tracker,
            NBest = NBest,
        };
}
