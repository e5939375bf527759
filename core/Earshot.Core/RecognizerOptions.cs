using Earshot.Enhancement;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise.Estimators;

namespace Earshot;

/// <summary>The settings of a <see cref="Recognizer"/>. The defaults suit a live microphone.</summary>
public sealed class RecognizerOptions
{
    internal const int MostAlternatives = 20;

    internal static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(200);
    internal static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    /// <summary>Longer leaves more time to think, and more for talk to pass for a command.</summary>
    internal static readonly TimeSpan DefaultWakeDuration = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The lowest confidence accepted, from 0 to 1. Null takes the model's; 0 accepts every utterance.
    /// </summary>
    public double? Threshold
    {
        get;
        init
        {
            if (value is not (null or (>= 0 and <= 1)))
            {
                throw new ArgumentOutOfRangeException(nameof(Threshold), "The threshold must be from 0 to 1.");
            }

            field = value;
            ThresholdQ15 = value is double threshold ? (int)Math.Ceiling(threshold * Fixed.OneQ15) : null;
        }
    }

    /// <summary>
    /// The stream holds exactly one utterance, anywhere in it. There is no endpointing, and the result comes from
    /// <see cref="Recognizer.Finish"/>.
    /// </summary>
    public bool SingleUtterance { get; init; }

    /// <summary>
    /// A phrase of the model, in any letter case. If it is given, a command counts only when it starts within
    /// <see cref="WakeDuration"/> of this phrase's end, with or without a pause between them.
    /// </summary>
    public string? WakePhrase { get; init; }

    /// <summary>
    /// How long the recognizer stays awake, in the time of the stream: more than zero, and at most a day. The default
    /// is 5 s. Only the wake phrase starts it afresh; a command does not.
    /// </summary>
    public TimeSpan WakeDuration
    {
        get;
        init => field = CheckDuration(value, nameof(WakeDuration));
    } = DefaultWakeDuration;

    /// <summary>
    /// The phrases are heard anywhere, also inside running talk, as a wake phrase always is. It needs a model that
    /// streams, as the built-in one and a compiled one do.
    /// </summary>
    public bool Spot { get; init; }

    /// <summary>
    /// How long to wait when what was said is a whole phrase but could go on: from 0.2 to 5 s. Null takes the model's.
    /// For a model that does not stream, it is the pause that ends any utterance.
    /// </summary>
    public TimeSpan? Pause
    {
        get;
        init => field = value is null || (value >= ShortestPause && value <= LongestPause)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Pause), "The pause must be from 0.2 to 5 seconds.");
    }

    /// <summary><see cref="Recognizer.Hearing"/> is raised. It needs a model that streams.</summary>
    public bool Partial { get; init; }

    /// <summary>The most <see cref="Recognition.Alternatives"/> of a result: from 0, the default, to 20.</summary>
    public int Alternatives
    {
        get;
        init => field = value is >= 0 and <= MostAlternatives
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Alternatives), "There can be from 0 to 20 alternatives.");
    }

    /// <summary>
    /// The channels of the reference that comes with the samples, which is what the device's own loudspeakers play:
    /// 1 or 2. Its echo is cancelled, and a phrase in it is no command. With 0, the default, there is none.
    /// </summary>
    public int ReferenceChannels
    {
        get;
        init => field = value is >= 0 and <= ReferenceHistory.MostChannels
            ? value
            : throw new ArgumentOutOfRangeException(nameof(ReferenceChannels), "A reference has 1 or 2 channels.");
    }

    // These four are for experiments, so only the programs and the tests can set them.
    internal bool CompensatesResidualEcho { get; init; } = true;

    /// <summary>Null takes the one that the model was trained with.</summary>
    internal CompensationMethod? Compensation { get; set; }

    internal TrackerSettings Tracker { get; set; } = new();

    /// <summary>
    /// How many components of the clean-speech prior are integrated in each frame: at least 1, and all of them if it
    /// is more than the model has. Null takes the model's number.
    /// </summary>
    internal int? NBest { get; set; }

    internal bool NeedsStreaming => Spot || Partial;

    /// <summary>The stream is one utterance, or the noise is dealt with an utterance at a time.</summary>
    internal bool WorksOnUtterances =>
        SingleUtterance || Compensation == CompensationMethod.Model || Tracker.Kind != TrackerKind.Gated;

    internal int? PauseFrames => (int?)(Pause?.Ticks * Frames.PerSecond / TimeSpan.TicksPerSecond);

    internal int? ThresholdQ15 { get; private init; }

    internal static TimeSpan CheckDuration(TimeSpan duration, string name) =>
        duration.Ticks is > 0 and <= TimeSpan.TicksPerDay
            ? duration
            : throw new ArgumentOutOfRangeException(name, "It must be above zero and at most a day.");
}
