namespace Earshot.Host.Listening;

/// <summary>The parts of the last minute of a stream in which something was so.</summary>
internal sealed class Stretches
{
    /// <summary>Longer than an utterance, so a result never asks about what has been forgotten.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(1);

    private readonly List<(TimeSpan From, TimeSpan To)> _stretches = [];

    /// <summary>Takes parts in their order.</summary>
    public void AddIf(bool isSo, TimeSpan from, TimeSpan to)
    {
        if (!isSo)
        {
            return;
        }

        if (_stretches is [.., var last] && last.To == from)
        {
            _stretches[^1] = (last.From, to);
            return;
        }

        _stretches.Add((from, to));
        while (_stretches[0].To < from - Memory)
        {
            _stretches.RemoveAt(0);
        }
    }

    public bool Overlaps(TimeSpan from, TimeSpan to) => _stretches.Exists(each => each.From < to && each.To > from);
}
