namespace Earshot.Audio;

/// <summary>Input is not audio that can be read. The message says why, and what to do.</summary>
public sealed class AudioFormatException : IOException
{
    internal AudioFormatException(string message)
        : base(message)
    {
    }

    /// <summary>The input is of no known kind, so it may be samples without a header.</summary>
    internal bool MayBeRaw { get; init; }

    /// <summary>The message is only the cause: the cure is a command, which needs the file's name.</summary>
    internal bool AwaitsCommand { get; private init; }

    internal static AudioFormatException Convertible(string cause, bool mayBeRaw = false) =>
        new(cause) { AwaitsCommand = true, MayBeRaw = mayBeRaw };

    /// <summary>Adds the command that converts a file, or a stream if the path is null.</summary>
    internal AudioFormatException WithCommandFor(string? path) =>
        new($"{Message}; convert it with: {ConversionCommand.For(path)}") { MayBeRaw = MayBeRaw };
}
