namespace Earshot.Audio;

/// <summary>The roles of an input's channels, which are counted from 1.</summary>
/// <param name="Microphone">The one to hear; null mixes all that are no reference.</param>
/// <param name="Reference">Those that carry what the loudspeakers play, if any do.</param>
internal readonly record struct ChannelChoice(int? Microphone = null, ReferenceChannels? Reference = null)
{
    /// <summary>The input is a stereo reference and nothing else. One channel serves as both.</summary>
    public static ChannelChoice OnlyReference => new(Reference: new(1, 2)) { IsOnlyReference = true };

    public bool IsOnlyReference { get; private init; }

    /// <summary>The highest that is named; null if none is.</summary>
    public int? Highest =>
        Reference is ReferenceChannels reference ? Math.Max(reference.Highest, Microphone ?? 1) : Microphone;

    /// <summary>For an input of so many channels, the microphone's, counted from 0.</summary>
    /// <exception cref="AudioFormatException">The input lacks the one that is named.</exception>
    public int[] MicrophonesOf(int channelCount)
    {
        if (Microphone < 1 || Microphone > channelCount)
        {
            throw new AudioFormatException($"it has no channel {Microphone}; "
                + (channelCount == 1 ? "choose 1" : $"choose one from 1 to {channelCount}"));
        }

        return IsOnlyReference ? []
            : Microphone is int only ? [only - 1]
            : [.. Enumerable.Range(0, channelCount).Except(ReferencesOf(channelCount))];
    }

    /// <summary>The same for the reference; none if <see cref="ExplainMissingReference"/> has a reason.</summary>
    public int[] ReferencesOf(int channelCount) => Reference switch
    {
        _ when IsOnlyReference => [0, Math.Min(1, channelCount - 1)],
        { } when ExplainMissingReference(channelCount) is not null => [],
        (int left, int right) => [left - 1, right - 1],
        (int only, null) => [only - 1],
        _ => [],
    };

    /// <summary>"cause; cure" if such an input cannot give both the reference and a microphone, or null.</summary>
    public string? ExplainMissingReference(int channelCount) => Reference switch
    {
        _ when IsOnlyReference => null,
        { Highest: int highest } when highest > channelCount =>
            $"it has no channel {highest}, so no echo is cancelled; name the one that has what the loudspeaker plays",
        { Count: int count } when count == channelCount =>
            "the echo channels would leave none for the microphone, so no echo is cancelled; name fewer",
        _ => null,
    };
}
