namespace Earshot.Host.Capture;

/// <summary>A sound card cannot be used now, but may be later. The message has its name, cause and cure.</summary>
internal sealed class SoundCardException(string message, Exception? cause = null) : Exception(message, cause);
