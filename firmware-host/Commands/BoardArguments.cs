using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Host.Boards;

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
        command.Add(_button);
        _device.Validators.Add(result =>
        {
            if (result.Tokens is [.., var name] && string.IsNullOrWhiteSpace(name.Value))
            {
                result.AddError("--device takes a name that earshot devices lists, not an empty one");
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
        profile = profile with
        {
            Device = device ?? profile.Device,

            // The profile's channel is that of the profile's microphone.
            Channel = call.GetValue(_channel) ?? (device is null || device == profile.Device ? profile.Channel : null),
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
}
