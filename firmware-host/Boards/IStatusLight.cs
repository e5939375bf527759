namespace Earshot.Host.Boards;

/// <summary>One or more LEDs. Disposing of it turns them off.</summary>
internal interface IStatusLight : IDisposable
{
    /// <summary>Is called many times a second, and touches the hardware only when the light changes.</summary>
    /// <param name="age">How long it has been shown, for a light that blinks.</param>
    /// <exception cref="IOException">The hardware has failed.</exception>
    void Show(Status status, TimeSpan age);
}
