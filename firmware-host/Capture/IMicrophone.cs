namespace Earshot.Host.Capture;

/// <summary>An open source of live 16 kHz mono samples, a reference, or both. It is for one thread.</summary>
internal interface IMicrophone : IDisposable
{
    string Name { get; }

    /// <summary>What the device itself delivers, in words.</summary>
    string Format { get; }

    /// <summary>How often samples have been lost because they were not read in time.</summary>
    long Overruns { get; }

    /// <summary>"cause; cure" if it lacks the channels of the reference that was asked for, or null.</summary>
    string? MissingReference { get; }

    /// <summary>"cause; cure" while a sound server feeds it from a loudspeaker instead, or null.</summary>
    string? Misrouting { get; }

    /// <summary>Waits for the next samples, and returns how many.</summary>
    /// <param name="reference">Gets an interleaved frame for each of them, if a reference was asked for.</param>
    /// <exception cref="SoundCardException">The device has failed, and must be opened again.</exception>
    int Read(Span<short> samples, Span<short> reference);
}
