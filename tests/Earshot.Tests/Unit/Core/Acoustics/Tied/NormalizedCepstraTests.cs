using Earshot.Acoustics.Tied;
using Earshot.Features;

namespace Earshot.Tests.Unit.Core.Acoustics.Tied;

public class NormalizedCepstraTests
{
    private const short PauseQ5 = -2500;

    [Fact]
    public void A_channel_is_mostly_taken_off_and_pauses_do_not_move_the_mean()
    {
        NormalizedCepstra alone = Centre(speechFrames: 300, pauseFrames: 0, channelQ5: 600);

        Assert.Equal((100, 500), (alone.Cepstra[0][1], alone.ChannelQ5[1]));
        Assert.Equal(alone.Cepstra[0], Centre(300, 2000, 600).Cepstra[0]);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(2000)]
    public void The_background_is_that_of_the_pauses_whatever_their_length(int pauseFrames) =>
        Assert.Equal([PauseQ5, -500, 0], Centre(300, pauseFrames, 600).BackgroundQ5[..3].ToArray());

    [Fact]
    public void A_frame_is_described_by_its_neighbours_and_the_summary()
    {
        NormalizedCepstra normalized = Centre(3, 3, 630);
        short[] values = new short[Cepstra.StackLength(1) + NormalizedCepstra.SummaryLength];
        normalized.Describe(3, values);

        Assert.Equal(
            [(0, 600), (PauseQ5, -30), (PauseQ5, -30), (0, 30), (PauseQ5, -30)],
            values.Chunk(Frames.CepstrumCount).Select(row => ((int)row[0], (int)row[1])));
    }

    private static NormalizedCepstra Centre(int speechFrames, int pauseFrames, short channelQ5)
    {
        int frameCount = speechFrames + pauseFrames;
        var cepstra = new Cepstra(frameCount);
        for (int frame = 0; frame < frameCount; frame++)
        {
            (cepstra[frame][0], cepstra[frame][1]) = frame < speechFrames ? (default, channelQ5) : (PauseQ5, (short)0);
        }

        cepstra.Complete(frameCount);
        var normalized = new NormalizedCepstra(frameCount);
        normalized.Load(cepstra, new short[Frames.CepstrumCount]);
        return normalized;
    }
}
