namespace Earshot.Host.Capture;

/// <summary>An open source of live 16 kHz mono samples. It is for one thread.</summary>
internal interface IMicrophone : IDisposable
{
    string Name { get; }

    /// <summary>What the device itself delivers, in words.</summary>
    string Format { get; }

    /// <summary>How often samples have been lost because they were not read in time.</summary>
    long Overruns { get; }

    /// <summary>Waits for the next samples, and returns how many.</summary>
    /// <exception cref="MicrophoneException">The device has failed, and must be opened again.</exception>
    int Read(Span<short> samples);
}
