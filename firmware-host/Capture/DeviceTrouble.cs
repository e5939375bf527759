namespace Earshot.Host.Capture;

/// <summary>
/// The warnings of a thread that serves a sound card, which are not repeated, and its wait to try again.
/// </summary>
/// <param name="report">Takes each line for the user, and returns at once.</param>
internal sealed class DeviceTrouble(Action<string> report, TimeProvider time)
{
    /// <summary>Between attempts to open a device.</summary>
    public static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    /// <summary>An overloaded machine overruns again and again, and the warnings would add to its load.</summary>
    public static readonly TimeSpan OverrunWarningInterval = TimeSpan.FromMinutes(1);

    private long? _warnedOfOverrunAt;

    /// <summary>What the user was last told is wrong, or null while all is well.</summary>
    private string? _trouble;

    public void Report(string trouble)
    {
        if (trouble != _trouble)
        {
            _trouble = trouble;
            report(trouble);
        }
    }

    /// <summary>The device works.</summary>
    public void Clear() => _trouble = null;

    public void WarnOfOverrun(IMicrophone device)
    {
        if (_warnedOfOverrunAt is not long last || time.GetElapsedTime(last) >= OverrunWarningInterval)
        {
            _warnedOfOverrunAt = time.GetTimestamp();
            report($"{device.Name}: warning: overrun, so some sound was lost ({device.Overruns} so far); "
                + "if this goes on, give the machine less to do");
        }
    }

    public void WaitToRetry(CancellationToken stop) =>
        Task.Delay(RetryInterval, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
            .GetAwaiter().GetResult();
}
