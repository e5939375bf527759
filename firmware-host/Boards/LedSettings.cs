using System.Device.Gpio;

namespace Earshot.Host.Boards;

/// <summary>The <c>[led]</c> of a board profile.</summary>
/// <param name="Pin">The line of the GPIO chip.</param>
/// <param name="Lit">The pin's level that lights it.</param>
internal sealed record LedSettings(int Pin, PinValue Lit);
