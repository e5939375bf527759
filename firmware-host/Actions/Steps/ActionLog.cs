using Earshot.Text;

namespace Earshot.Host.Actions.Steps;

/// <summary>Passes on what the actions have to say, from any thread, one line at a time.</summary>
internal sealed class ActionLog(Action<string> write)
{
    private readonly Lock _lock = new();
    private bool _isClosed;

    public bool HasFailures { get; private set; }

    /// <summary>An action was not done, or not done well.</summary>
    public void Fail(Place place, string message)
    {
        HasFailures = true;
        Warn(place, message);
    }

    public void Warn(Place place, string message) => Note($"{place}: warning: {message}");

    public void Note(string line)
    {
        lock (_lock)
        {
            if (!_isClosed)
            {
                write(line.ReplaceLineEndings(" "));
            }
        }
    }

    /// <summary>Ignores all further lines: a program left running in the background may still write some.</summary>
    public void Close()
    {
        lock (_lock)
        {
            _isClosed = true;
        }
    }
}
