namespace Earshot.Audio.Containers;

/// <summary>
/// A look-ahead buffer over a stream that cannot seek. It asks the stream for no more than it is asked for, so a live
/// one is never waited for without need.
/// </summary>
internal sealed class PeekableInput(Stream stream)
{
    /// <summary>The furthest that one can look.</summary>
    public const int Capacity = 8192;

    private readonly byte[] _buffer = new byte[Capacity];
    private int _start;
    private int _count;
    private bool _ended;

    /// <summary>The next bytes, which are fewer only at the end. They are valid until the next call.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_count < count && !_ended)
        {
            _buffer.AsSpan(_start, _count).CopyTo(_buffer);
            _start = 0;
            _count += stream.ReadAtLeast(_buffer.AsSpan(_count..count), count - _count, throwOnEndOfStream: false);
            _ended = _count < count;
        }

        return _buffer.AsSpan(_start, Math.Min(count, _count));
    }

    /// <summary>Passes over the next bytes, and returns them. They are valid until the next call.</summary>
    /// <exception cref="EndOfStreamException">There are fewer.</exception>
    public ReadOnlySpan<byte> Take(int count)
    {
        ReadOnlySpan<byte> bytes = Peek(count);
        _start += bytes.Length;
        _count -= bytes.Length;
        return bytes.Length == count ? bytes : throw new EndOfStreamException();
    }

    /// <exception cref="EndOfStreamException">There are fewer.</exception>
    public void Skip(long count)
    {
        for (; count > 0; count -= Capacity)
        {
            Take((int)Math.Min(count, Capacity));
        }
    }
}
