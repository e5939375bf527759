using Earshot.Host.Capture;
using Microsoft.Extensions.Time.Testing;

namespace Earshot.Tests.Unit.Host.Capture;

/// <summary>
/// A microphone in a room where a recording plays, and the clock of that room. Reading and sleeping are all that move
/// the clock, so a test takes no real time, and what is not read in time is lost as it would be.
/// </summary>
internal sealed class ScriptedMicrophone(short[] room) : FakeTimeProvider, IMicrophone
{
    private readonly PriorityQueue<Action, TimeSpan> _events = new();
    private readonly CancellationTokenSource _end = new();
    private TimeSpan _stalled;

    public string Name => "mic";

    public string Format => "scripted";

    public long Overruns { get; private set; }

    public string? MissingReference => null;

    public string? Misrouting { get; set; }

    public bool IsPlugged { get; set; } = true;

    public bool IsOpen { get; private set; }

    /// <summary>Cancelled when the recording is over.</summary>
    public CancellationToken End => _end.Token;

    private TimeSpan Now => GetUtcNow() - Start - _stalled;

    public void At(double seconds, Action action) => _events.Enqueue(action, TimeSpan.FromSeconds(seconds));

    public void OverrunAt(double seconds, double lasting) => At(seconds, () =>
    {
        Overruns++;
        Advance(TimeSpan.FromSeconds(lasting));
    });

    /// <summary>The machine stands still, and a sound server keeps what comes meanwhile.</summary>
    public void StallAt(double seconds, double lasting) => At(seconds, () =>
    {
        _stalled += TimeSpan.FromSeconds(lasting);
        Advance(TimeSpan.FromSeconds(lasting));
    });

    public void UnplugBetween(double from, double to)
    {
        At(from, () => IsPlugged = false);
        At(to, () => IsPlugged = true);
    }

    public IMicrophone Open()
    {
        Happen();
        Assert.False(IsOpen);
        IsOpen = IsPlugged;
        Overruns = 0;
        return IsPlugged ? this : throw new SoundCardException("mic: missing");
    }

    public int Read(Span<short> samples, Span<short> reference)
    {
        Happen();
        if (!IsPlugged)
        {
            throw new SoundCardException("mic: gone");
        }

        int first = (int)Math.Min(Math.Round(Now.TotalSeconds * Signals.Rate), room.Length - samples.Length);
        room.AsSpan(first, samples.Length).CopyTo(samples);
        Advance(AudioBlock.DurationOf(samples.Length));
        return samples.Length;
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        ITimer timer = base.CreateTimer(callback, state, dueTime, period);
        if (!IsOpen && dueTime == DeviceTrouble.RetryInterval)
        {
            Advance(dueTime);
        }

        return timer;
    }

    public void Dispose() => IsOpen = false;

    private void Happen()
    {
        while (_events.TryPeek(out _, out TimeSpan due) && due <= Now)
        {
            _events.Dequeue()();
        }

        if (Now >= AudioBlock.DurationOf(room.Length))
        {
            _end.Cancel();
        }
    }
}
