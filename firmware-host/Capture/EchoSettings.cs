using Earshot.Audio;
using Earshot.Host.Toml;

namespace Earshot.Host.Capture;

/// <summary>
/// Where an echo canceller's reference comes from: channels of the microphone's device, or another device.
/// </summary>
internal sealed record EchoSettings(ReferenceChannels? Channels, string? Device)
{
    private const string ChannelKey = "echo_channel", DeviceKey = "echo_device";

    /// <summary>Null if neither is given.</summary>
    public static EchoSettings? Of(ReferenceChannels? channels, string? device) =>
        channels is null && device is null ? null : new(channels, device);

    /// <inheritdoc cref="Of"/>
    public static EchoSettings? Read(TomlTable table)
    {
        string expected = $"a channel from 1 to {AudioFormat.MaxChannels}, or two different ones as in [3, 4]";
        ReferenceChannels? channels = table.OneOrMoreIntegers(ChannelKey, expected, ReferenceChannels.Of);
        string? device = table.Text(DeviceKey);
        if (channels is not null && device is not null)
        {
            table.Refuse(DeviceKey, $"{ChannelKey} and {DeviceKey} each name the reference; keep one of them");
        }

        return Of(channels, device);
    }
}
