using System.Net.Sockets;
using Earshot.Text;

namespace Earshot.Host.Wyoming;

/// <summary>
/// The accept loop, and the limits that keep one client from harming another. Each client has a thread, which alone
/// waits for it.
/// </summary>
/// <param name="print">Takes each result, and returns at once.</param>
/// <param name="report">The same for each line for the user.</param>
internal sealed class WyomingServer(
    Socket listener, RecognizerPool pool, Action<Recognition> print, Action<string> report, TimeProvider time)
{
    /// <summary>Home Assistant has up to two for each satellite.</summary>
    public const int MaxConnections = 64;

    /// <summary>So many warnings are given in a minute, as anyone who can connect can cause them.</summary>
    private const int MaxWarnings = 10;

    private const int StackBytes = 256 << 10;

    public static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(1);

    /// <summary>A client that has sent audio within this time keeps its place when the server is full.</summary>
    public static readonly TimeSpan StreamingGrace = TimeSpan.FromSeconds(5);

    /// <summary>No block takes this long, even on a small board that is overloaded.</summary>
    private static readonly TimeSpan HangLimit = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.25);

    private readonly List<Connection> _connections = [];
    private readonly GarbageLimit _garbage = new();
    private readonly Lock _warning = new();
    private (long Since, int Count) _warnings;
    private long _trimmedAt = time.GetTimestamp();

    /// <summary>Streams that are under way keep the one that they began with.</summary>
    public RecognizerPool Pool { get; set; } = pool;

    /// <param name="noteProgress">Is called at each turn, unless a client's recognizer hangs.</param>
    public void Run(Action noteProgress, CancellationToken stop)
    {
        try
        {
            listener.Blocking = false;
            while (!stop.IsCancellationRequested)
            {
                Connection[] open = Open();
                if (!Array.Exists(open, connection => connection.WorkingTime > HangLimit))
                {
                    noteProgress();
                }

                foreach (Connection idle in open.Where(connection => connection.IdleTime >= IdleLimit))
                {
                    Drop(idle, $"it has been idle for {IdleLimit.TotalSeconds} s");
                }

                LimitMemory();
                Accept();
            }
        }
        finally
        {
            Array.ForEach(Open(), connection => connection.Drop());
        }
    }

    private void LimitMemory()
    {
        _garbage.Enforce();
        if (time.GetElapsedTime(_trimmedAt) >= IdleLimit)
        {
            _trimmedAt = time.GetTimestamp();
            if (Pool.Trim() > 0)
            {
                GarbageLimit.Purge();
            }
        }
    }

    private Connection[] Open()
    {
        lock (_connections)
        {
            return [.. _connections.Where(connection => !connection.IsDropped)];
        }
    }

    private void Accept()
    {
        Socket? socket = null;
        try
        {
            if (listener.Poll(Tick, SelectMode.SelectRead))
            {
                socket = listener.Accept();
                socket.Blocking = true;
                Admit(new Connection(socket, time));
            }
        }
        catch (SocketException fault)
        {
            // The client has left already, or there are no descriptors for now.
            socket?.Dispose();
            Thread.Sleep(fault.SocketErrorCode == SocketError.TooManyOpenSockets ? Tick : TimeSpan.Zero);
        }
    }

    private void Admit(Connection newcomer)
    {
        Connection[] open = Open();
        if (open.Length >= MaxConnections)
        {
            Connection? idlest = open.Where(old => !(old.SilentTime < StreamingGrace)).MaxBy(old => old.IdleTime);
            if (idlest is null)
            {
                string cause = $"{MaxConnections} clients are streaming already";
                newcomer.Send(Replies.Error("busy", cause));
                Drop(newcomer, cause);
                return;
            }

            Drop(idlest, $"it was the idlest of {MaxConnections}");
        }

        lock (_connections)
        {
            _connections.Add(newcomer);
        }

        new Thread(() => Serve(newcomer), StackBytes) { Name = "client", IsBackground = true }.Start();
    }

    private void Serve(Connection connection)
    {
        try
        {
            new Session(connection, connection.Send, () => Pool, print) { Streamed = connection.NoteAudio }.Run();
        }
        catch (InputException fault)
        {
            Warn(connection, fault.Message);
            connection.Send(Replies.Error("bad-event", fault.Message));
        }
        catch (Exception fault)
        {
            Warn(connection, $"this is a fault of Earshot's own; please report it: {fault.Message}");
        }

        lock (_connections)
        {
            _connections.Remove(connection);
        }

        connection.Dispose();
    }

    private void Drop(Connection connection, string cause)
    {
        Warn(connection, $"disconnected, as {cause}");
        connection.Drop();
    }

    private void Warn(Connection connection, string message)
    {
        lock (_warning)
        {
            bool isNewMinute = _warnings.Count == 0 || time.GetElapsedTime(_warnings.Since).TotalMinutes >= 1;
            _warnings =
                isNewMinute ? (time.GetTimestamp(), 1) : (_warnings.Since, Math.Min(_warnings.Count, MaxWarnings) + 1);
            if (_warnings.Count <= MaxWarnings)
            {
                string last = _warnings.Count == MaxWarnings ? " (no more such warnings for up to a minute)" : "";
                report($"{connection.Name}: warning: {message}{last}");
            }
        }
    }
}
