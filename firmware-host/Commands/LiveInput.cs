using Earshot.CommandLine;
using Earshot.Host.Listening;
using Earshot.WakeWord;

namespace Earshot.Host.Commands;

/// <summary>
/// A live stream on standard input, treated like a microphone: its commands age, it can be muted, it feeds a
/// service's watchdog, and no printing holds it up.
/// </summary>
internal sealed class LiveInput(Terminal terminal) : IDisposable
{
    private readonly ServiceManager? _manager = ServiceManager.Find(new Hardware());
    private TimeSpan _mutedUntil;

    public OutputThread Output { get; } = new(terminal);

    public StreamClock Clock { get; } = new();

    /// <summary>Takes each block before the recognizer does.</summary>
    /// <exception cref="OutputClosedException">Nobody reads the results any more.</exception>
    public void Add(int sampleCount, bool isMuted)
    {
        Clock.Add(sampleCount, TimeProvider.System.GetTimestamp());
        _mutedUntil = isMuted ? Clock.Position : _mutedUntil;
        _manager?.NoteProgress();
        if (Output.IsClosed)
        {
            throw new OutputClosedException();
        }
    }

    public Admission Admit(Recognition heard) => heard.Start < _mutedUntil ? Admission.Barred : Admission.Usual;

    /// <summary>Waits for a slow reader, and returns whether it got all that it wanted.</summary>
    public bool Finish()
    {
        Output.CatchUp();
        return !Output.HasLosses;
    }

    public void Dispose()
    {
        _manager?.Dispose();
        Output.Dispose();
    }
}
