namespace Earshot.Host.Boards;

/// <summary>The <c>[apa102]</c> of a board profile.</summary>
/// <param name="Count">The LEDs in the chain.</param>
/// <param name="Bus">The B of <c>/dev/spidevB.C</c>.</param>
/// <param name="ChipSelect">Its C.</param>
/// <param name="Brightness">From 0 to 1.</param>
internal sealed record Apa102Settings(int Count, int Bus, int ChipSelect, int ClockHz, double Brightness);
