using Earshot.Host.Capture;

namespace Earshot.Tests.Unit.Host.Capture;

public sealed class CaptureThreadTests
{
    private static CancellationToken Abort => TestContext.Current.CancellationToken;

    [Fact]
    public void Capture_runs_ahead_of_a_busy_reader_by_a_bounded_amount_and_loses_nothing()
    {
        using var queueIsFull = new ManualResetEventSlim();
        int delivered = 0;
        using var capture = new CaptureThread(Capture, CaptureThread.QueuedBlocks, Abort);
        queueIsFull.Wait(Abort);

        for (int taken = 0; taken < 3 * CaptureThread.QueuedBlocks; taken++)
        {
            Assert.InRange(Volatile.Read(ref delivered), 0, taken + CaptureThread.QueuedBlocks);
            Assert.True(capture.Take(out AudioBlock block));
            Assert.Equal(taken, block.Samples[0]);
        }

        void Capture(Action<AudioBlock> deliver, CancellationToken stop)
        {
            var block = new AudioBlock();
            for (; !stop.IsCancellationRequested; block.Samples[0]++)
            {
                deliver(block);
                if (Interlocked.Increment(ref delivered) == CaptureThread.QueuedBlocks)
                {
                    queueIsFull.Set();
                }
            }
        }
    }

    [Fact]
    public void A_device_that_never_returns_does_not_keep_the_reader_from_stopping()
    {
        var never = new TaskCompletionSource();
        using var stop = new CancellationTokenSource();
        using (var capture = new CaptureThread((_, _) => never.Task.Wait(CancellationToken.None), 1, stop.Token))
        {
            stop.Cancel();
            Assert.False(capture.Take(out _));
        }

        never.SetResult();
    }
}
