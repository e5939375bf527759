using System.Net.Sockets;
using Earshot.CommandLine;

namespace Earshot.Host.Wyoming;

/// <summary>A client's socket, with the times that the server judges it by. One thread reads and writes.</summary>
internal sealed class Connection : OneWayStream
{
    private const long Never = long.MinValue;

    private readonly Socket _socket;
    private readonly TimeProvider _time;
    private long _activeAt, _streamedAt = Never, _workingSince = Never;

    public Connection(Socket socket, TimeProvider time)
        : base(FileAccess.Read)
    {
        (_socket, _time, _activeAt) = (socket, time, time.GetTimestamp());
        Name = $"{socket.RemoteEndPoint}";
        socket.NoDelay = true;
    }

    public string Name { get; }

    /// <summary>Since it last sent audio or was answered. Bytes that never make an event do not count.</summary>
    public TimeSpan IdleTime => _time.GetElapsedTime(Volatile.Read(ref _activeAt));

    /// <summary>Since it last sent audio; null if it never has.</summary>
    public TimeSpan? SilentTime => Since(ref _streamedAt);

    /// <summary>How long its thread has been away from the socket; null while it waits for that.</summary>
    public TimeSpan? WorkingTime => Since(ref _workingSince);

    public bool IsDropped { get; private set; }

    public void NoteAudio() => _activeAt = _streamedAt = _workingSince = _time.GetTimestamp();

    /// <summary>A client that has left, as Home Assistant does after each wake word, has simply ended.</summary>
    public override int Read(Span<byte> buffer)
    {
        Volatile.Write(ref _workingSince, Never);
        try
        {
            int count = _socket.Receive(buffer);
            Volatile.Write(ref _workingSince, _time.GetTimestamp());
            return count;
        }
        catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
        {
            return 0;
        }
    }

    public void Send(byte[] reply)
    {
        Volatile.Write(ref _workingSince, Never);
        Volatile.Write(ref _activeAt, _time.GetTimestamp());
        try
        {
            _socket.Send(reply);
            Volatile.Write(ref _workingSince, _time.GetTimestamp());
        }
        catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
        {
            Drop();
        }
    }

    /// <summary>Ends its thread's wait, from another thread.</summary>
    public void Drop()
    {
        IsDropped = true;
        _socket.Dispose();
    }

    protected override void Dispose(bool disposing)
    {
        _socket.Dispose();
        base.Dispose(disposing);
    }

    private TimeSpan? Since(ref long timestamp) =>
        Volatile.Read(ref timestamp) is not Never and long then ? _time.GetElapsedTime(then) : null;
}
