using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Graph;

namespace Earshot.Tests.Unit.Core.Decoding;

public sealed class UtteranceDecoderTests
{
    [Fact]
    public void A_search_keeps_to_its_budget_though_every_word_stays_within_the_beam()
    {
        const int ArcCount = 5000;
        Model model = Inputs.Gaussians;
        int spreadQ8 = Math.Min(model.Search.BeamQ8, ushort.MaxValue) - 1;
        Arc[] arcs = [.. Enumerable.Range(0, ArcCount).Select(i => new Arc(0, 1, 0, 1, i * spreadQ8 / ArcCount))];
        var graph = new DecodingGraph(2, arcs, new HmmState[ArcCount]);
        var scorer = new FlatScorer();
        var decoder = new UtteranceDecoder(model.With(grammar: model.Grammar.With(graph)), new(), scorer);

        Assert.NotNull(decoder.Decode(Stages.UtteranceOf(Inputs.Drive)));

        // Without a budget, each arc is scored in each of some 1,400 frames.
        Assert.InRange(scorer.CallCount, 2_500_000, 3_100_000);
    }

    private sealed class FlatScorer : IAcousticScorer
    {
        public int FramesReady { get; private set; }

        public int CallCount { get; private set; }

        public void Load(FeatureFrames features) => FramesReady = features.FramesReady;

        public int CostQ8(int frame, int state)
        {
            CallCount++;
            return 0;
        }
    }
}
