using System.CommandLine;
using Earshot.Audio;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>The option that names the channels of an echo canceller's reference.</summary>
internal static class EchoChannelOption
{
    public const string Name = "--echo-channel";

    public static Option<ReferenceChannels?> Create() => OptionKinds.Parsed<ReferenceChannels>(
        Name,
        "N[,M]",
        "This channel is what the loudspeaker plays, and is cancelled from the others; two for stereo",
        $"a channel from 1 to {AudioFormat.MaxChannels}, or two different ones as in 3,4",
        ReferenceChannels.Parse);

    /// <exception cref="InputException">One channel is named for both roles.</exception>
    public static ChannelChoice Choose(int? microphone, ReferenceChannels? reference) =>
        reference?.Contains(microphone) is true
            ? throw new InputException(
                $"channel {microphone} is named as the microphone and as the echo channel; change --channel or {Name}")
            : new ChannelChoice(microphone, reference);
}
