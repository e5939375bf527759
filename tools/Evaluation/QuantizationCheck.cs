using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Evaluation;

/// <summary>
/// The quantisation error, in scores and in words. Both sides hear the same cepstra; the master's search is not pruned.
/// </summary>
/// <param name="Master">The master's word errors.</param>
/// <param name="Model">The integer model's word errors.</param>
/// <param name="ChangedCount">The clips on which the two heard different words.</param>
/// <param name="RmsScoreError">In nats, over each frame's contending states.</param>
/// <param name="WorstScoreError">The largest of those errors.</param>
internal sealed record QuantizationCheck(
    WordErrors Master, WordErrors Model, int ChangedCount, double RmsScoreError, double WorstScoreError)
{
    /// <summary>States further than this behind a frame's best decide nothing, and their errors are left out.</summary>
    public const int ContendingNats = 20;

    public static QuantizationCheck Run(Master master, Model model, Clip[] clips, IProgressDisplay progress)
    {
        progress.Begin("Checking", clips.Length);
        Worker[] workers = Shards.Create(() => new Worker(master, model));
        var results = new (string[] Master, string[] Model)[clips.Length];
        Shards.Run(workers, clips.Length, (worker, i) =>
        {
            results[i] = worker.Compare(clips[i].Samples);
            progress.Step();
        });

        return new QuantizationCheck(
            WordErrors.Total(clips.Select((clip, i) => WordErrors.Between(clip.Row.Words, results[i].Master))),
            WordErrors.Total(clips.Select((clip, i) => WordErrors.Between(clip.Row.Words, results[i].Model))),
            results.Count(result => !result.Master.SequenceEqual(result.Model)),
            Math.Sqrt(
                workers.Sum(worker => worker.SquaredError) / Math.Max(workers.Sum(worker => worker.ScoreCount), 1)),
            workers.Max(worker => worker.WorstError));
    }

    private sealed class Worker(Master master, Model model)
    {
        private readonly FeatureExtractor _extractor = new(model.FrontEnd, new RecognizerOptions());
        private readonly MasterScorer _exact = new();
        private readonly IAcousticScorer _rounded = model.Acoustics.CreateScorer(model.FrontEnd.Math);
        private readonly ViterbiDecoder _search = new(model.Graph);

        public long ScoreCount { get; private set; }

        public double SquaredError { get; private set; }

        public double WorstError { get; private set; }

        public (string[] Master, string[] Model) Compare(short[] samples)
        {
            FeatureFrames features = _extractor.Extract(samples);
            _exact.Load(features.Cepstra, master);
            _rounded.Load(features);
            for (int frame = 0; frame < features.FramesReady; frame++)
            {
                CompareScores(frame);
            }

            return (Decode(_exact, ViterbiDecoder.WidestBeamQ8), Decode(_rounded, model.Search.BeamQ8));
        }

        private void CompareScores(int frame)
        {
            int bestQ8 = Enumerable.Range(0, master.Mixtures.StateCount).Min(state => _exact.CostQ8(frame, state));
            for (int state = 0; state < master.Mixtures.StateCount; state++)
            {
                int exactQ8 = _exact.CostQ8(frame, state);
                if (exactQ8 - bestQ8 <= ContendingNats * Fixed.OneQ8)
                {
                    double error = Math.Abs(_rounded.CostQ8(frame, state) - exactQ8) / (double)Fixed.OneQ8;
                    ScoreCount++;
                    SquaredError += error * error;
                    WorstError = Math.Max(WorstError, error);
                }
            }
        }

        private string[] Decode(IStateScorer scorer, int beamQ8) =>
            [.. (_search.Decode(scorer, beamQ8)?.Words ?? []).Select(heard => model.Words[heard.Word])];
    }
}
