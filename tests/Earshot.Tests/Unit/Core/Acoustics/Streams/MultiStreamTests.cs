using Earshot.Acoustics;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Streams;
using Earshot.Features;
using Earshot.Tests.Unit.Tools.Scorers;
using Earshot.Tools.Scorers.Diagonal;

namespace Earshot.Tests.Unit.Core.Acoustics.Streams;

public sealed class MultiStreamTests
{
    private static readonly FeatureFrames Take = ToyData.Observe(0, 20, new(new MfccBlock()), ToyData.FrontEnd).Frames;

    private static readonly ObservationModel[] Models = Array.ConvertAll<FeatureSet, ObservationModel>(
        [new(new MfccBlock()), new(new Ff2Block())],
        features =>
            DiagonalDensities.Train(ToyData.Spoken(features), new() { Gaussians = 1 }).Quantize(features, 8, new()));

    [Fact]
    public void Weights_of_one_and_zero_give_the_first_scorers_bits() =>
        Assert.Equal(Costs(Models[0]), Costs(new MultiStreamModel(new(Models[0], 256), new(Models[1], 0))));

    [Fact]
    public void The_cost_is_the_weighted_sum_within_the_limit()
    {
        int[] found = Costs(new MultiStreamModel(new(Models[0], 1024), new(Models[1], 128)));

        static int Sum(int a, int b) => Math.Min((int)Math.Floor(4 * a + b / 2.0 + 0.5), IStateScorer.CostLimitQ8);

        Assert.Equal(Costs(Models[0]).Zip(Costs(Models[1]), Sum), found);
        Assert.Contains(IStateScorer.CostLimitQ8, found);
    }

    [Theory]
    [InlineData("streams")]
    [InlineData("subspace")]
    public void The_papers_scorers_allocate_nothing_for_an_utterance(string name)
    {
        IAcousticScorer scorer = Model.Load(Stored.PathOf($"{name}.earshot", "1.1")).CreateScorer();
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            scorer.Load(Take);
            for (int frame = 0; frame < scorer.FramesReady; frame++)
            {
                scorer.CostQ8(frame, frame % 5);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    private static int[] Costs(IAcousticModel model)
    {
        IAcousticScorer scorer = model.CreateScorer(ToyData.Math);
        scorer.Load(Take);
        return
        [
            .. Enumerable.Range(0, scorer.FramesReady * model.StateCount).Select(i =>
                scorer.CostQ8(i / model.StateCount, i % model.StateCount)),
        ];
    }
}
