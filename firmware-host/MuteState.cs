namespace Earshot.Host;

/// <summary>The mute state, which a board's button and Home Assistant share.</summary>
internal sealed class MuteState
{
    private readonly Lock _lock = new();
    private volatile bool _isLatched, _isHeld;

    /// <summary>Gets each new state, on the thread that has changed it. It must return at once.</summary>
    public event Action<bool>? Changed;

    /// <summary>It never waits.</summary>
    public bool IsMuted => _isLatched || _isHeld;

    public void Set(bool isMuted) => Change(isMuted, isHeld: null);

    public void Toggle()
    {
        lock (_lock)
        {
            Set(!_isLatched);
        }
    }

    /// <summary>A switch on the board mutes, whatever else is asked for.</summary>
    public void Hold(bool isHeld) => Change(isLatched: null, isHeld);

    private void Change(bool? isLatched, bool? isHeld)
    {
        lock (_lock)
        {
            bool wasMuted = IsMuted;
            (_isLatched, _isHeld) = (isLatched ?? _isLatched, isHeld ?? _isHeld);
            if (IsMuted != wasMuted)
            {
                Changed?.Invoke(IsMuted);
            }
        }
    }
}
