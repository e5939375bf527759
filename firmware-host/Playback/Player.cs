using Earshot.Host.Capture;
using Earshot.Text;

namespace Earshot.Host.Playback;

/// <summary>
/// Plays sounds one after another on a thread of its own. It keeps the speaker running on silence between them: the
/// delay to the microphone then stays the same, so what the echo canceller learns from one sound serves for the next.
/// </summary>
internal sealed class Player : IDisposable
{
    /// <summary>Sounds that are playing or waiting. More would answer ever later.</summary>
    public const int Capacity = 4;

    private const int BlockSamples = AudioBlock.Capacity * ISpeaker.ChannelCount;

    /// <summary>
    /// After so many silent blocks, the last sound has left the speaker's buffer and a sound server's.
    /// </summary>
    private const int DrainBlocks = 2 * ISpeaker.BufferMilliseconds / 20;

    /// <summary>No card is faster than this, but a file that stands in for one takes all that it is given.</summary>
    private const double HighestPace = 1.01;

    private static readonly TimeSpan MostLead = TimeSpan.FromMilliseconds(2 * ISpeaker.BufferMilliseconds);

    private readonly Lock _lock = new();
    private readonly Queue<Request> _waiting = [];
    private readonly Func<ISpeaker> _open;
    private readonly ReferenceQueue? _reference;
    private readonly TimeProvider _time;
    private readonly DeviceTrouble _trouble;
    private readonly DeviceThread _thread;
    private TaskCompletionSource? _ended;
    private bool _isAway;
    private int _position, _silentBlocks;

    /// <param name="open">Opens the speaker, or throws a <see cref="SoundCardException"/>.</param>
    /// <param name="reference">Gets all that is played, silence too.</param>
    /// <param name="report">Takes each line for the user, and returns at once.</param>
    public Player(Func<ISpeaker> open, ReferenceQueue? reference, Action<string> report, TimeProvider time)
    {
        (_open, _reference, _time, _trouble) = (open, reference, time, new DeviceTrouble(report, time));
        _thread = new DeviceThread("playback", Run, Close, CancellationToken.None);
    }

    /// <summary>Ends when the sounds so far have been heard or given up.</summary>
    public Task Ended => Volatile.Read(ref _ended)?.Task ?? Task.CompletedTask;

    /// <summary>Returns at once.</summary>
    /// <param name="fail">Is told why, if the sound is not played to its end.</param>
    /// <param name="mayStart">Is asked when its turn comes. It must return at once.</param>
    public void Play(short[] frames, Action<string> fail, Func<bool> mayStart)
    {
        _thread.ThrowIfFailed();
        lock (_lock)
        {
            if (_isAway || _waiting.Count == Capacity)
            {
                fail(_isAway ? "the speaker does not work" : $"{Capacity} sounds are already queued");
                return;
            }

            _waiting.Enqueue(new Request(frames, fail, mayStart));
            _ended ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    public void Dispose() => _thread.Dispose();

    private void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                using ISpeaker speaker = _open();
                Feed(speaker, stop);
            }
            catch (Exception fault) when (fault is SoundCardException or InputException)
            {
                _trouble.Report($"{fault.Message} (no sound is played until it works)");
                GiveUp("the speaker does not work");
                _trouble.WaitToRetry(stop);
            }
        }
    }

    private void Feed(ISpeaker speaker, CancellationToken stop)
    {
        Span<short> block = stackalloc short[BlockSamples];
        (long start, long frameCount) = (_time.GetTimestamp(), 0);
        while (!stop.IsCancellationRequested)
        {
            Fill(block);
            speaker.Write(block);
            _trouble.Clear();
            _reference?.Add(block);
            frameCount += AudioBlock.Capacity;
            TimeSpan lead = AudioBlock.DurationOf(frameCount) / HighestPace - _time.GetElapsedTime(start);
            while (lead > MostLead && !stop.WaitHandle.WaitOne(lead - MostLead + TimeSpan.FromMilliseconds(1)))
            {
                lead = AudioBlock.DurationOf(frameCount) / HighestPace - _time.GetElapsedTime(start);
            }
        }
    }

    private void Fill(Span<short> block)
    {
        block.Clear();
        lock (_lock)
        {
            _isAway = false;
            while (_position == 0 && _waiting.TryPeek(out Request? next) && !next.MayStart())
            {
                _waiting.Dequeue();
            }

            if (!_waiting.TryPeek(out Request? sound))
            {
                _silentBlocks = Math.Min(_silentBlocks + 1, DrainBlocks);
                End(when: _silentBlocks == DrainBlocks);
                return;
            }

            int count = Math.Min(block.Length, sound.Frames.Length - _position);
            sound.Frames.AsSpan(_position, count).CopyTo(block);
            (_position, _silentBlocks) = ((_position + count) % sound.Frames.Length, 0);
            if (_position == 0)
            {
                _waiting.Dequeue();
            }
        }
    }

    private void Close()
    {
        _reference?.Close();
        GiveUp(reason: null);
    }

    private void GiveUp(string? reason)
    {
        lock (_lock)
        {
            (_isAway, _position) = (true, 0);
            while (_waiting.TryDequeue(out Request? sound))
            {
                if (reason is not null)
                {
                    sound.Fail(reason);
                }
            }

            End(when: true);
        }
    }

    private void End(bool when)
    {
        if (when)
        {
            Interlocked.Exchange(ref _ended, null)?.SetResult();
        }
    }

    private sealed record Request(short[] Frames, Action<string> Fail, Func<bool> MayStart);
}
