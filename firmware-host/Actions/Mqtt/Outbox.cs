using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>Messages that wait for the broker, in order. Each is dropped with a warning as it goes stale.</summary>
internal sealed class Outbox : IDisposable
{
    /// <summary>Far more than anyone can say while a command stays fresh.</summary>
    private const int Capacity = 256;

    private readonly Lock _lock = new();
    private readonly Queue<Message> _waiting = [];
    private readonly Signal _hasArrival = new(isSet: false), _isDone = new(isSet: true);
    private readonly ActionLog _log;
    private readonly TimeProvider _time;
    private readonly ITimer _timer;
    private bool _isSending;

    public Outbox(ActionLog log, TimeProvider time)
    {
        (_log, _time) = (log, time);
        _timer = time.CreateTimer(_ => Sweep(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Ends when a message is next added.</summary>
    public Task NextArrival => _hasArrival.WhenSet;

    /// <summary>Ends when no message waits or is being sent.</summary>
    public Task Done => _isDone.WhenSet;

    public bool IsDone => _isDone.IsSet;

    /// <summary>That of the latest message.</summary>
    public TimeSpan StaleAfter { get; private set; }

    public void Add(Message message)
    {
        lock (_lock)
        {
            if (_waiting.Count == Capacity)
            {
                DropOldest($"as {Capacity} newer messages wait for the broker");
            }

            StaleAfter = message.StaleAfter;
            _waiting.Enqueue(message);
            Sweep();
            _hasArrival.IsSet = true;
            _hasArrival.IsSet = false;
        }
    }

    /// <summary>Hands over the oldest fresh message, if any, for good, with the time that it has left.</summary>
    public async Task SendNextAsync(Func<Message, TimeSpan, Task> send)
    {
        try
        {
            if (Take() is (Message message, TimeSpan freshFor))
            {
                await send(message, freshFor);
            }
        }
        finally
        {
            lock (_lock)
            {
                _isSending = false;
                Sweep();
            }
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            while (_waiting.Count > 0)
            {
                DropOldest("which was still waiting for the broker at the end");
            }

            _isDone.IsSet = true;
            _timer.Dispose();
        }
    }

    private (Message, TimeSpan)? Take()
    {
        lock (_lock)
        {
            TimeSpan? freshFor = Sweep();
            _isSending = freshFor is not null;
            return freshFor is TimeSpan left ? (_waiting.Dequeue(), left) : null;
        }
    }

    /// <summary>Drops what is stale, and returns the time that the oldest of the rest has left.</summary>
    private TimeSpan? Sweep()
    {
        lock (_lock)
        {
            while (_waiting.TryPeek(out Message? oldest))
            {
                if (oldest.StaleAfter - _time.GetElapsedTime(oldest.Trigger.SpokenAt) is { Ticks: > 0 } left)
                {
                    _isDone.IsSet = false;
                    _timer.Change(left, Timeout.InfiniteTimeSpan);
                    return left;
                }

                DropOldest($"which is stale after {oldest.StaleAfter.TotalSeconds} s without the broker");
            }

            _isDone.IsSet = !_isSending;
            return null;
        }
    }

    private void DropOldest(string reason)
    {
        Message message = _waiting.Dequeue();
        _log.Fail(message.Place, $"dropped {message}, {reason}");
    }
}
