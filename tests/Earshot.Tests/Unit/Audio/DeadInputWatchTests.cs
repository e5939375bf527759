using Earshot.Audio;

namespace Earshot.Tests.Unit.Audio;

public class DeadInputWatchTests
{
    private readonly DeadInputWatch _watch = new();

    [Fact]
    public void Zeros_from_the_start_are_told_soon_and_once()
    {
        Assert.False(_watch.WasAllZeros);
        Assert.Equal([DeadInputWatch.StartSeconds], WarningsIn(seconds: 200));
        Assert.True(_watch.WasAllZeros);
    }

    [Fact]
    public void Zeros_after_sound_are_told_only_when_they_last()
    {
        Assert.False(_watch.Observe([0, -1, 0]));
        Assert.Empty(WarningsIn(DeadInputWatch.LaterSeconds - 1));
        Assert.False(_watch.Observe([1]));
        Assert.Equal([DeadInputWatch.LaterSeconds], WarningsIn(seconds: 200));
        Assert.False(_watch.WasAllZeros);
    }

    /// <summary>Feeds zeros, and returns the seconds after which a warning came.</summary>
    private int[] WarningsIn(int seconds) =>
        [.. Enumerable.Range(1, seconds).Where(_ => _watch.Observe(new short[Signals.Rate]))];
}
