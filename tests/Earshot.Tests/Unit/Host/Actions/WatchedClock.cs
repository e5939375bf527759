using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;

namespace Earshot.Tests.Unit.Host.Actions;

/// <summary>A fake clock that tells when code on another thread has begun to wait, and it may be moved.</summary>
internal sealed class WatchedClock : FakeTimeProvider
{
    private readonly Channel<TimeSpan> _waits = Channel.CreateUnbounded<TimeSpan>();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        ITimer timer = base.CreateTimer(callback, state, dueTime, period);
        _waits.Writer.TryWrite(dueTime);
        return timer;
    }

    /// <summary>Skips to the next timer whose length in seconds fits, and returns that length.</summary>
    public async Task<double> NextWait(Func<double, bool> fits)
    {
        using var patience = new CancellationTokenSource(Rig.Patience);
        return await _waits.Reader.ReadAllAsync(patience.Token).Select(wait => wait.TotalSeconds).FirstAsync(fits);
    }
}
