namespace Earshot.Host.Capture;

/// <summary>
/// Captures an echo canceller's reference from a device of its own, such as a loopback or a monitor. The device may be
/// missing, overrun, fail and come back; listening goes on meanwhile, without it.
/// </summary>
/// <param name="open">Opens the device, or throws a <see cref="SoundCardException"/>.</param>
/// <param name="report">Takes each line for the user, and returns at once.</param>
internal sealed class ReferenceCapture(
    Func<IMicrophone> open, ReferenceQueue queue, Action<string> report, TimeProvider time)
{
    private readonly DeviceTrouble _trouble = new(report, time);

    /// <summary>Captures until it is stopped.</summary>
    /// <param name="tried">Is called each time the device has begun to deliver, or has failed.</param>
    public void Run(Action tried, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                using IMicrophone device = open();
                Capture(device, tried, stop);
            }
            catch (SoundCardException fault)
            {
                _trouble.Report($"{fault.Message} (no echo is cancelled until it works)");
                tried();
                _trouble.WaitToRetry(stop);
            }
        }
    }

    private void Capture(IMicrophone device, Action tried, CancellationToken stop)
    {
        Span<short> unused = stackalloc short[AudioBlock.Capacity];
        Span<short> frames = stackalloc short[AudioBlock.Capacity * queue.ChannelCount];
        long overruns = 0;
        for (bool isFirst = true; !stop.IsCancellationRequested; isFirst = false)
        {
            queue.Add(frames[..(device.Read(unused, frames) * queue.ChannelCount)]);
            if (isFirst)
            {
                report($"cancelling the echo of {device.Name} ({device.Format})");
                _trouble.Clear();
                tried();
            }
            else if (device.Overruns != overruns)
            {
                _trouble.WarnOfOverrun(device);
            }

            overruns = device.Overruns;
        }
    }
}
