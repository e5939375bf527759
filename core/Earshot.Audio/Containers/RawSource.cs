namespace Earshot.Audio.Containers;

/// <summary>Samples with no header, to the end of the input.</summary>
internal sealed class RawSource(PeekableInput input, AudioFormat format) : ISampleSource
{
    public AudioFormat Format => format;

    public string? Warning => null;

    public int Read(Span<byte> frames)
    {
        int filled = 0;
        while (input.Peek(Math.Min(frames.Length - filled, PeekableInput.Capacity)).Length is > 0 and int count)
        {
            input.Take(count).CopyTo(frames[filled..]);
            filled += count;
        }

        return filled - filled % format.FrameBytes;
    }

    public bool MoveToNextFormat() => false;
}
