using Earshot.Tools.Corpus;
using Earshot.Tools.Training;

namespace Earshot.Tests.Unit.Tools.Training;

public class TopologyPlannerTests
{
    [Theory]
    [InlineData(new[] { 56, 60, 90 }, 10)]
    [InlineData(new[] { 30, 60, 90 }, 6)]
    public void A_word_has_states_for_its_median_take_unless_another_is_far_faster(int[] frameCounts, int stateCount)
    {
        static short[] Take(int frameCount) =>
            [.. new short[8000], .. Signals.Noise(160 * frameCount, 3000, seed: 1), .. new short[8000]];
        ManifestRow row = ManifestRow.Of("take.wav") with { Words = ["word"] };
        Clip[] clips = Array.ConvertAll(frameCounts, count => new Clip(row, Take(count)));

        Assert.Equal([stateCount], TopologyPlanner.Plan(clips, new(), framesPerState: 6).StateCounts);
    }
}
