using System.Diagnostics.CodeAnalysis;

namespace Earshot.Host;

/// <summary>
/// Hands items from thread to thread in fixed memory. A thread that waits goes to sleep at once, where
/// <c>BlockingCollection</c> would first spin, fifty times a second all day.
/// </summary>
internal sealed class BoundedQueue<T>(int capacity)
{
    private readonly Queue<T> _items = new(capacity);
    private bool _closed;

    /// <summary>Waits for room. A closed queue drops the item.</summary>
    public void Add(T item)
    {
        lock (_items)
        {
            while (_items.Count == capacity && !_closed)
            {
                Monitor.Wait(_items);
            }

            TryAdd(item);
        }
    }

    /// <summary>Returns false if the queue is full or closed.</summary>
    public bool TryAdd(T item)
    {
        lock (_items)
        {
            if (_items.Count == capacity || _closed)
            {
                return false;
            }

            _items.Enqueue(item);
            Monitor.PulseAll(_items);
            return true;
        }
    }

    /// <summary>Waits for an item. Returns false once the queue is closed and empty.</summary>
    public bool Take([MaybeNullWhen(false)] out T item)
    {
        lock (_items)
        {
            while (_items.Count == 0 && !_closed)
            {
                Monitor.Wait(_items);
            }

            Monitor.PulseAll(_items);
            return _items.TryDequeue(out item);
        }
    }

    public void Close()
    {
        lock (_items)
        {
            _closed = true;
            Monitor.PulseAll(_items);
        }
    }
}
