using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Lessons;

namespace Earshot.Tools.Adaptation;

/// <summary>
/// How slow a model's grammar is to search. It is counted and not timed, so that the same input gives the same model.
/// </summary>
internal static class SearchLoad
{
    private const int MostLessons = 4;

    /// <summary>Visiting this many nodes in a frame takes about as long as all the work for a few words.</summary>
    private const double UsualVisits = 700;

    /// <summary>As a multiple of the time for a few words; at least 1.</summary>
    public static double Of(Model model, Lesson[] lessons)
    {
        var bands = new CleanBands(model.FrontEnd);
        var search = new ViterbiDecoder(model.Graph);
        IAcousticScorer scorer = model.Acoustics.CreateScorer(model.FrontEnd.Math);
        var counter = new Counter(scorer);
        int frameCount = 0;
        foreach (Lesson lesson in lessons.Where(lesson => lesson.HasWords).Take(MostLessons))
        {
            var exercise = new Exercise(bands.Extract(lesson.Samples, lesson.Spoken), model.Graph);
            scorer.Load(exercise.ToFeatures(model.FrontEnd));
            search.Decode(counter, model.Search.BeamQ8);
            frameCount += scorer.FramesReady;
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
