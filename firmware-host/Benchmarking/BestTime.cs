namespace Earshot.Host.Benchmarking;

/// <summary>
/// The time of a pass without what other programs took of it. Every pass does the same work in each block, so each
/// block counts with the shortest time that it ever took.
/// </summary>
internal sealed class BestTime
{
    /// <summary>About a minute. The blocks of longer audio share these places, so that memory stays fixed.</summary>
    private const int Places = 256;

    private readonly long[] _passNs = new long[Places];
    private readonly long[] _bestNs = new long[Places];
    private bool _hasBest;
    private int _place;

    public long Ns => _bestNs.Sum();

    public void Add(long ns) => _passNs[_place] += ns;

    public void EndBlock() => _place = (_place + 1) % Places;

    public void EndPass()
    {
        for (int place = 0; place < Places; place++)
        {
            _bestNs[place] = _hasBest ? Math.Min(_bestNs[place], _passNs[place]) : _passNs[place];
            _passNs[place] = 0;
        }

        (_hasBest, _place) = (true, 0);
    }
}
