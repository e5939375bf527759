using Earshot.Host.Capture;
using Microsoft.Extensions.Time.Testing;

namespace Earshot.Tests.Unit.Host.Capture;

public class ReferencePairingTests
{
    private const int Block = AudioBlock.Capacity;

    private readonly ReferenceQueue _queue = new(channelCount: 1);
    private readonly FakeTimeProvider _time = new();
    private readonly ReferencePairing _pairing;
    private readonly List<short> _taken = [];
    private int _added;

    public ReferencePairingTests() => _pairing = new ReferencePairing(_queue, _time);

    [Theory]
    [InlineData(1.001)]
    [InlineData(0.999)]
    public void Every_frame_of_another_clock_is_passed_on_once_and_at_once(double pace)
    {
        for (int block = 1; block <= 3000; block++)
        {
            Add((int)(block * pace) * Block - _added);
            Assert.NotNull(Pair(afterMilliseconds: 20));
            Assert.InRange(_added - _taken.Count, 0, Block);
        }

        Assert.Equal(Enumerable.Range(0, _taken.Count).Select(frame => (short)(frame % 30_011)), _taken);
    }

    [Fact]
    public void A_microphone_that_catches_up_gets_a_frame_for_each_sample()
    {
        Add(20 * Block);

        Assert.All(Enumerable.Range(0, 20), _ => Assert.Equal(Block, Pair(afterMilliseconds: 0)));
    }

    [Fact]
    public void A_reference_that_stops_counts_as_silent_until_it_comes_again()
    {
        int?[] counts = [.. Enumerable.Range(0, 12).Select(_ => Pair(afterMilliseconds: 20))];
        Add(Block);

        Assert.Equal([.. Enumerable.Repeat<int?>(0, 9), null, null, null], counts);
        Assert.Equal(Block, Pair(afterMilliseconds: 20));
    }

    private void Add(int count)
    {
        _queue.Add(Signals.Make(count, i => (_added + i) % 30_011));
        _added += count;
    }

    private int? Pair(int afterMilliseconds)
    {
        _time.Advance(TimeSpan.FromMilliseconds(afterMilliseconds));
        int? count = _pairing.Pair(new AudioBlock { Count = Block });
        short[] frames = new short[count ?? 0];
        _queue.Take(frames);
        _taken.AddRange(frames);
        return count;
    }
}
