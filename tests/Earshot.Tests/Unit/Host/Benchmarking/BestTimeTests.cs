using Earshot.Host.Benchmarking;

namespace Earshot.Tests.Unit.Host.Benchmarking;

public sealed class BestTimeTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(1000)]
    public void An_interruption_in_each_pass_is_left_out(int blockCount)
    {
        var time = new BestTime();
        for (int pass = 0; pass < 2; pass++)
        {
            for (int block = 0; block < blockCount; block++)
            {
                time.Add(block == pass ? 5000 : 10);
                time.EndBlock();
            }

            time.EndPass();
        }

        Assert.Equal(10 * blockCount, time.Ns);
    }
}
