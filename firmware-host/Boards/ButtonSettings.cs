using System.Device.Gpio;

namespace Earshot.Host.Boards;

/// <summary>The <c>[button]</c> of a board profile.</summary>
/// <param name="Pin">The line of the GPIO chip.</param>
/// <param name="Pressed">The pin's level while it is pressed.</param>
/// <param name="HasResistor">The board holds the pin at the other level itself, so the chip need not.</param>
internal sealed record ButtonSettings(int Pin, ButtonMode Mode, PinValue Pressed, bool HasResistor)
{
    /// <summary>As they are written in a profile and on the command line.</summary>
    public static (string Word, ButtonMode Meaning)[] Modes { get; } =
    [
        ("push-to-talk", ButtonMode.PushToTalk),
        ("mute", ButtonMode.Mute),
        ("mute-switch", ButtonMode.MuteSwitch),
        ("none", ButtonMode.None),
    ];
}
