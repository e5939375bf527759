namespace Earshot.Audio.Containers;

/// <summary>Samples with no header, to the end of the input.</summary>
internal sealed class RawSource(PeekableInput input, AudioFormat format) : ISampleSource
{
    public AudioFormat Format => format;

    public string? Warning => null;

    public int Read(Span<byte> frames)
    {
        // A sound card gives whole frames only, and cannot answer a request for less than one.
        int piece = PeekableInput.Capacity - PeekableInput.Capacity % format.FrameBytes, filled = 0;
        while (input.Peek(Math.Min(frames.Length - filled, piece)).Length is > 0 and int count)
        {
            input.Take(count).CopyTo(frames[filled..]);
            filled += count;
        }

        return filled - filled % format.FrameBytes;
    }

    public bool MoveToNextFormat() => false;
}
