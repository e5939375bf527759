using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>The cost of searching a model's graph. It is counted, not timed, so it is always the same.</summary>
internal static class SearchCost
{
    private const int MostSegments = 4;

    /// <summary>Visiting this many HMM states in a frame takes about as long as all the work for a few words.</summary>
    private const double UsualVisits = 700;

    /// <summary>As a multiple of the time for a few words; at least 1.</summary>
    public static double Of(Model model, Segment[] segments)
    {
        var bands = AdaptationExample.CreateExtractor(model.FrontEnd);
        var search = new ViterbiDecoder(model.Graph);
        IAcousticScorer scorer = model.Acoustics.CreateScorer(model.FrontEnd.Math);
        var counter = new Counter(scorer);
        int frameCount = 0;
        foreach (Segment segment in segments.Where(segment => segment.HasWords).Take(MostSegments))
        {
            var example = new AdaptationExample(segment.Frames(bands), model.Graph);
            scorer.Load(example.ToFeatures(model.FrontEnd));
            search.Decode(counter, model.Search.BeamQ8);
            frameCount += example.Frames.Length;
        }

        return Math.Max(counter.Visits / UsualVisits / Math.Max(frameCount, 1), 1);
    }

    private sealed class Counter(IStateScorer scorer) : IStateScorer
    {
        public long Visits { get; private set; }

        public int FramesReady => scorer.FramesReady;

        public int CostQ8(int frame, int state)
        {
            Visits++;
            return scorer.CostQ8(frame, state);
        }
    }
}
