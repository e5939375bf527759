using Earshot.Noise.Estimators;

namespace Earshot.CommandLine;

/// <summary>One way to deal with noise: how it is estimated, and what is done with the estimate.</summary>
/// <param name="NBest">Null takes the model's.</param>
internal sealed record Method(CompensationMethod Compensation, TrackerSettings Tracker, int? NBest = null)
{
    public static Method Default { get; } = new(CompensationMethod.Mmse, new TrackerSettings());

    /// <summary>In the order of <see cref="CompensationMethod"/>.</summary>
    public static string[] CompensationNames { get; } = ["mmse", "none", "model", "jud"];

    /// <summary>In the order of <see cref="TrackerKind"/>.</summary>
    public static string[] TrackerNames { get; } =
        ["gated", "first-frames", "em", "proximal", "proximal-search", "particles"];

    public string TrackerName => TrackerNames[(int)Tracker.Kind];

    /// <summary>Such as <c>mmse/first-frames</c>.</summary>
    public string Name => $"{CompensationNames[(int)Compensation]}/{TrackerName}";

    /// <summary>Sets itself in some options, and returns them.</summary>
    public RecognizerOptions Into(RecognizerOptions options)
    {
        (options.Compensation, options.Tracker, options.NBest) = (Compensation, Tracker, NBest);
        return options;
    }
}
