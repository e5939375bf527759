using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Evaluation;

/// <summary>
/// The quantisation error, in scores and in words. Both sides hear the same features; the master's search has no beam.
/// </summary>
/// <param name="ChangedCount">The clips on which the two heard different words.</param>
/// <param name="RmsScoreError">In nats, over each frame's contending states.</param>
internal sealed record QuantizationCheck(
    WordErrors Master, WordErrors Model, int ChangedCount, double RmsScoreError, double WorstScoreError)
{
    /// <summary>States further than this behind a frame's best decide nothing, and their errors are left out.</summary>
    public const int ContendingNats = 20;

    public string[][] Rows =>
    [
        ["score error", $"{RmsScoreError:F3} nats rms, {WorstScoreError:F3} at worst"],
        ["word accuracy", $"{Master.Accuracy:F2}% before, {Model.Accuracy:F2}% after"],
        ["changed results", $"{ChangedCount}, in {Master.WordCount} words"],
    ];

    public static QuantizationCheck Run(Master master, Model model, Clip[] clips, IProgressDisplay progress) => Run(
        () => master switch
        {
            PrototypeMaster own => new FloatNetworkScorer(own.Encoder, own.Output, own.FrontEnd.Math),
            StreamMaster own => own.CreateScorer(model.FrontEnd),
            _ => new GmmScorer((GmmMaster)master),
        },
        model,
        clips,
        progress);

    /// <param name="createExact">Makes the master's scorer, for one thread.</param>
    public static QuantizationCheck Run(
        Func<IAcousticScorer> createExact, Model model, Clip[] clips, IProgressDisplay progress)
    {
        Comparison[] results = Shards.Stage(
            "Checking",
            clips.Length,
            progress,
            () => new Worker(createExact(), model),
            (own, i) => own.Compare(clips[i]));
        return new QuantizationCheck(
            WordErrors.Total(clips.Select((clip, i) => WordErrors.Between(clip.Row.Words, results[i].Master))),
            WordErrors.Total(clips.Select((clip, i) => WordErrors.Between(clip.Row.Words, results[i].Model))),
            results.Count(result => !result.Master.SequenceEqual(result.Model)),
            Math.Sqrt(results.Sum(own => own.SquaredError) / Math.Max(results.Sum(own => own.ScoreCount), 1)),
            results.Select(own => own.WorstError).DefaultIfEmpty().Max());
    }

    private sealed record Comparison(
        string[] Master, string[] Model, long ScoreCount, double SquaredError, double WorstError);

    private sealed class GmmScorer(GmmMaster master) : IAcousticScorer
    {
        private readonly GmmMasterScorer _scorer = new();

        public int FramesReady => _scorer.FramesReady;

        public void Load(FeatureFrames features) => _scorer.Load(features.Cepstra, master);

        public int CostQ8(int frame, int state) => _scorer.CostQ8(frame, state);
    }

    private sealed class Worker(IAcousticScorer exact, Model model)
    {
        private readonly FeatureExtractor _extractor = new(model.FrontEnd);
        private readonly IAcousticScorer _rounded = model.CreateScorer();
        private readonly ViterbiDecoder _search = new(model.Graph);

        public Comparison Compare(Clip clip)
        {
            FeatureFrames features = _extractor.Extract(clip.Samples);
            exact.Load(features);
            _rounded.Load(features);
            double[] errors = [.. Enumerable.Range(0, exact.FramesReady).SelectMany(ErrorsIn)];
            return new(
                Decode(exact, ViterbiDecoder.WidestBeamQ8),
                Decode(_rounded, model.Search.BeamQ8),
                errors.Length,
                errors.Sum(error => error * error),
                errors.DefaultIfEmpty().Max());
        }

        private IEnumerable<double> ErrorsIn(int frame)
        {
            IEnumerable<int> states = Enumerable.Range(0, model.Acoustics.StateCount);
            int limitQ8 = states.Min(state => exact.CostQ8(frame, state)) + ContendingNats * Fixed.OneQ8;
            return states.Where(state => exact.CostQ8(frame, state) <= limitQ8).Select(state =>
                Math.Abs(_rounded.CostQ8(frame, state) - exact.CostQ8(frame, state)) / (double)Fixed.OneQ8);
        }

        private string[] Decode(IStateScorer scorer, int beamQ8) =>
            [.. (_search.Decode(scorer, beamQ8)?.Words ?? []).Select(heard => model.Words[heard.Word])];
    }
}
