using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Features;

namespace Earshot.Tests.Unit.Core.Acoustics.Gmm;

public class GmmScorerTests
{
    [Fact]
    public void State_costs_match_double_precision()
    {
        (GmmModel acoustics, GmmSet mixtures) =
            ((GmmModel)Model.BuiltIn.Acoustics, ((GmmModel)Model.BuiltIn.Acoustics).Mixtures);
        FeatureFrames frames = Model.BuiltIn.FrontEnd.CreatePipeline(new RecognizerOptions())
            .Process(Stages.UtteranceOf(Inputs.DriveWord(2)));
        var scorer = new GmmScorer(acoustics, Model.BuiltIn.FrontEnd.Math);
        scorer.Load(frames);
        var nats = new Errors();
        for (int frame = 0; frame < frames.FramesReady; frame += 3)
        {
            double[] features = Project(acoustics, frames.Cepstra.Stack(frame, acoustics.Context).ToArray());
            for (int state = 0, first = 0; state < mixtures.StateCount; first += mixtures.ComponentCounts[state++])
            {
                double[] costs =
                [
                    .. Enumerable.Range(first, mixtures.ComponentCounts[state])
                        .Select(k => Cost(mixtures, k, features)),
                ];
                double exact = costs.Min() - Math.Log(costs.Sum(cost => Math.Exp(costs.Min() - cost)));
                nats.Add(scorer.CostQ8(frame, state) / 256.0 - Math.Min(exact, IStateScorer.CostLimitQ8 / 256.0));
            }
        }

        nats.AssertWithin(rms: 0.08, worst: 0.5);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(40)]
    [InlineData(GmmSet.MaxDimensions)]
    public void The_vector_kernel_equals_its_scalar_twin_even_at_the_limits(int dimensions)
    {
        Stages.NeedVectors();
        const int Count = 23;
        var random = new Random(1);
        short[] means = random.Shorts(Count * dimensions, -GmmSet.MeanLimit, GmmSet.MeanLimit);
        short[] precisions = random.Shorts(means.Length, 0, short.MaxValue);
        Array.Fill(means, (short)-GmmSet.MeanLimit, dimensions, dimensions);
        Array.Fill(precisions, short.MaxValue, dimensions, dimensions);
        var mixtures = new GmmSet(
            16, dimensions, [Count], random.Shorts(Count, short.MinValue, short.MaxValue), means, precisions);
        for (int trial = 0; trial < 100; trial++)
        {
            const int Limit = GmmSet.FeatureLimit;
            short[] features = random.Shorts(dimensions, trial == 0 ? Limit : -Limit, Limit);
            int[] scalar = new int[Count - 1 - trial % 4], vector = new int[scalar.Length];
            mixtures.ScoreScalar(1, features, scalar);
            mixtures.ScoreVector(1, features, vector);
            Assert.Equal(scalar, vector);
        }
    }

    private static double[] Project(GmmModel acoustics, short[] stack) =>
    [
        .. acoustics.Projection.Weights.Chunk(stack.Length).Zip(acoustics.Projection.Biases, (row, bias) => Math.Clamp(
            bias + Math.ScaleB(
                row.Zip(stack, (weight, value) => (double)weight * value).Sum(), -acoustics.Projection.Shift),
            -GmmSet.FeatureLimit,
            GmmSet.FeatureLimit)),
    ];

    private static double Cost(GmmSet mixtures, int component, double[] features) =>
        mixtures.BaseCostsQ8[component] / 256.0 + features.Select((x, i) =>
        {
            int at = component * features.Length + i;
            return Math.Pow((x - mixtures.Means[at]) * mixtures.PrecisionsQ15[at] / 32768 / 64, 2) / 2;
        }).Sum();
}
