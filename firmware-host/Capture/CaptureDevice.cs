namespace Earshot.Host.Capture;

/// <summary>Something that ALSA can record from.</summary>
/// <param name="Name">What <c>--device</c> takes.</param>
/// <param name="Description">For people; it may be empty.</param>
internal sealed record CaptureDevice(string Name, string Description);
