namespace Earshot.Audio;

/// <summary>Input is not audio that can be read. The message says why, and what to do.</summary>
public sealed class AudioFormatException : IOException
{
    internal AudioFormatException(string message)
        : base(message)
    {
    }
}
