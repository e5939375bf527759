using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The options that choose a board profile, and those that overrule parts of it.</summary>
internal sealed class BoardArguments
{
    private readonly Option<string> _board = OptionKinds.Location(
        "--board",
        "NAME|FILE",
        $"The board's microphone, button and LEDs; see earshot devices [default: {BoardProfiles.DefaultName}]");

    private readonly Option<string> _device = OptionKinds.Location(
        "--device", "NAME", "The ALSA capture device [default: the board's, ALSA's default, or the first card]");

    private readonly Option<int?> _channel = OptionKinds.Count(
        "--channel", "Use only this channel of the device, counted from 1", 1, AudioFormat.MaxChannels);

    private readonly Option<ReferenceChannels?> _echoChannel = EchoChannelOption.Create();

    private readonly Option<string> _echoDevice = OptionKinds.Location(
        "--echo-device", "NAME", "The ALSA device that captures what the loudspeaker plays: a loopback or a monitor");

    private readonly Option<string> _speaker = OptionKinds.Location(
        "--speaker", "NAME", "The ALSA device that the configuration's sounds play on [default: ALSA's default]");

    private readonly Option<ButtonMode?> _button = OptionKinds.Parsed<ButtonMode>(
        "--button",
        string.Join('|', ModeWords),
        "What the board's button does [default: what its profile says]",
        Spelling.Alternatives(ModeWords),
        text => Array.IndexOf(ModeWords, text) is >= 0 and int index ? ButtonSettings.Modes[index].Meaning : null);

    public BoardArguments(Command command)
    {
        command.Add(_board);
        command.Add(_device);
        command.Add(_channel);
        command.Add(_echoChannel);
        command.Add(_echoDevice);
        command.Add(_speaker);
        command.Add(_button);
        RefuseEmpty(_device, "earshot devices");
        RefuseEmpty(_echoDevice, "earshot devices");
        RefuseEmpty(_speaker, "aplay -L");
        _echoDevice.Validators.Add(result =>
        {
            if (result.GetResult(_echoChannel) is not null)
            {
                result.AddError($"{_echoChannel.Name} and {_echoDevice.Name} each name the reference; give only one");
            }
        });
    }

    private static string[] ModeWords => Array.ConvertAll(ButtonSettings.Modes, mode => mode.Word);

    /// <summary>The options overrule the configuration, which overrules the profile.</summary>
    /// <exception cref="InputException">The profile is bad, or does not suit the other two.</exception>
    public BoardProfile LoadProfile(ParseResult call, Configuration configuration)
    {
        BoardProfile profile =
            BoardProfiles.Load(call.GetValue(_board) ?? configuration.Board ?? BoardProfiles.DefaultName);
        string? device = call.GetValue(_device) ?? configuration.Device;

        // The profile's channels are those of the profile's microphone.
        bool isOwnDevice = device is null || device == profile.Device;
        profile = profile with
        {
            Device = device ?? profile.Device,
            Channel = call.GetValue(_channel) ?? (isOwnDevice ? profile.Channel : null),
            Echo = EchoSettings.Of(call.GetValue(_echoChannel), call.GetValue(_echoDevice))
                ?? configuration.Echo
                ?? (isOwnDevice || profile.Echo?.Channels is null ? profile.Echo : null),
            Speaker = call.GetValue(_speaker) ?? configuration.Speaker ?? profile.Speaker,
            Button = (call.GetValue(_button), profile.Button) switch
            {
                (null, var button) => button,
                (ButtonMode.None, _) => null,
                (ButtonMode mode, ButtonSettings button) => button with { Mode = mode },
                _ => throw new InputException(
                    $"the board {profile.Name} has no button; choose another with --board, or leave out --button"),
            },
        };
        configuration.CheckPins(profile);
        return profile;
    }

    private static void RefuseEmpty(Option<string> option, string lister) => option.Validators.Add(result =>
    {
        if (result.Tokens is [.., var name] && string.IsNullOrWhiteSpace(name.Value))
        {
            result.AddError($"{option.Name} takes a name that {lister} lists, not an empty one");
        }
    });
}
