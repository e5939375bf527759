using Earshot.Audio;
using Earshot.Host.Capture;
using Earshot.Host.Playback;

namespace Earshot.Host.Listening;

/// <summary>
/// The echo canceller's reference under <c>listen</c>, from the first of three sources that there is: channels of the
/// microphone's device, a device of its own, or the sounds that the actions play.
/// </summary>
internal sealed class LiveReference : IDisposable
{
    /// <summary>
    /// The microphone waits this long for the reference's device, so that no echo comes before its source.
    /// </summary>
    private static readonly TimeSpan StartingTime = TimeSpan.FromSeconds(1);

    private readonly ReferenceQueue _queue;
    private readonly EchoSettings? _settings;
    private readonly ReferencePairing? _pairing;
    private readonly short[] _frames;
    private DeviceThread? _thread;

    private LiveReference(EchoSettings? settings, TimeProvider time)
    {
        _settings = settings;
        _queue = new ReferenceQueue(settings?.Channels?.Count ?? ISpeaker.ChannelCount);
        _pairing = settings?.Channels is null ? new ReferencePairing(_queue, time) : null;
        _frames = new short[ReferencePairing.MostFramesPerSample * AudioBlock.Capacity * ChannelCount];
    }

    public int ChannelCount => _queue.ChannelCount;

    /// <summary>Null unless the microphone's device is the source.</summary>
    public ReferenceQueue? FromMicrophone => _pairing is null ? _queue : null;

    /// <summary>Null unless the actions' sounds are.</summary>
    public ReferenceQueue? FromPlayer => _settings is null ? _queue : null;

    /// <summary>Null if there is no source. Nothing is opened yet.</summary>
    public static LiveReference? Of(EchoSettings? settings, bool playsSounds, TimeProvider time) =>
        settings is not null || playsSounds ? new LiveReference(settings, time) : null;

    /// <summary>Opens the reference's own device, if it has one.</summary>
    public void Start(Hardware hardware, Action<string> report, CancellationToken stop)
    {
        if (_settings?.Device is not string device)
        {
            return;
        }

        var capture = new ReferenceCapture(
            () => hardware.OpenMicrophone(device, ChannelChoice.OnlyReference), _queue, report, hardware.Time);
        var tried = new TaskCompletionSource();
        _thread = new DeviceThread("reference", token => capture.Run(() => tried.TrySetResult(), token), Close, stop);
        _ = tried.Task.Wait(StartingTime, CancellationToken.None);

        void Close()
        {
            _queue.Close();
            tried.TrySetResult();
        }
    }

    /// <summary>On the capture thread: gives the block its share of the reference.</summary>
    public int? Claim(in AudioBlock block) =>
        _pairing is not null ? _pairing.Pair(block) : block.IsGap ? null : _queue.Claim(block.Count);

    /// <summary>
    /// On the recognizer's thread: the next frames that were claimed. They are valid until the next call.
    /// </summary>
    public ReadOnlySpan<short> Take(int frameCount)
    {
        _thread?.ThrowIfFailed();
        Span<short> frames = _frames.AsSpan(0, frameCount * ChannelCount);
        _queue.Take(frames);
        return frames;
    }

    public void Dispose()
    {
        _queue.Close();
        _thread?.Dispose();
    }
}
