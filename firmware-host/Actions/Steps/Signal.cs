namespace Earshot.Host.Actions.Steps;

/// <summary>A condition that can be awaited. Any thread may wait, but only one at a time may change it.</summary>
internal sealed class Signal
{
    private volatile TaskCompletionSource _source = Create();

    public Signal(bool isSet) => IsSet = isSet;

    /// <summary>Ends as soon as the condition holds, even if only for a moment.</summary>
    public Task WhenSet => _source.Task;

    public bool IsSet
    {
        get => WhenSet.IsCompleted;
        set
        {
            if (value)
            {
                _source.TrySetResult();
            }
            else if (IsSet)
            {
                _source = Create();
            }
        }
    }

    private static TaskCompletionSource Create() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
