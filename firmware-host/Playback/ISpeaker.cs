using Earshot.Host.Capture;

namespace Earshot.Host.Playback;

/// <summary>An open sink of 16 kHz stereo frames. It is for one thread.</summary>
internal interface ISpeaker : IDisposable
{
    const int ChannelCount = 2;

    /// <summary>What it holds that has not yet been played. Less answers sooner, and runs dry more easily.</summary>
    const int BufferMilliseconds = 100;

    /// <summary>Takes interleaved frames, and waits for room.</summary>
    /// <exception cref="SoundCardException">The device has failed, and must be opened again.</exception>
    void Write(ReadOnlySpan<short> frames);
}
