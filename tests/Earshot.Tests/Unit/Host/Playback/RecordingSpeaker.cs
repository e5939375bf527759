using Earshot.Host.Capture;
using Earshot.Host.Playback;

namespace Earshot.Tests.Unit.Host.Playback;

/// <summary>A loudspeaker that keeps what it is given, and may be unplugged.</summary>
internal sealed class RecordingSpeaker : ISpeaker
{
    private readonly List<short> _samples = [];

    public bool IsPlugged { get; set; } = true;

    public short[] Samples
    {
        get
        {
            lock (_samples)
            {
                return [.. _samples];
            }
        }
    }

    public ISpeaker Open() => IsPlugged ? this : throw new SoundCardException("speaker: missing");

    public void Write(ReadOnlySpan<short> frames)
    {
        lock (_samples)
        {
            _samples.AddRange(IsPlugged ? frames : throw new SoundCardException("speaker: gone"));
        }
    }

    public void Dispose()
    {
    }
}
