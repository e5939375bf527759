using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>Two-fold cross-validation of the methods: each learns from one half and is scored on the other.</summary>
internal sealed class CrossValidation
{
    private const double DevelopmentSeconds = 300;

    /// <summary>More effort shows the methods more nearly as they will be, and takes longer.</summary>
    private const double TrialEffort = 0.4;

    /// <summary>A method helps if it takes off this share of the risk, and <see cref="LeastGainInErrors"/>.</summary>
    private const double LeastGain = 0.04;

    private const double LeastGainInErrors = 0.5;

    /// <param name="segments">In a random order.</param>
    public CrossValidation(Model model, Segment[] segments, AdaptationMethod[] methods, IProgressDisplay progress)
    {
        Segment[] sorted = [.. segments.OrderBy(own => (!own.HasWords, own.IsGuessed, own.Close is null))];
        Segment[][] halves = [[.. sorted.Where((_, i) => i % 2 == 0)], [.. sorted.Where((_, i) => i % 2 == 1)]];
        methods = Array.FindAll(methods, method => halves.All(half => half.Any(method.Uses)));
        var sums = new Score[methods.Length + 1];
        double load = SearchCost.Of(model, segments);
        for (int half = 0; half < halves.Length; half++)
        {
            var development = new DevelopmentSet(halves[half], DevelopmentSeconds / load);
            var adapter = new Adapter(model, halves[1 - half], progress) { Effort = TrialEffort / load };
            foreach ((int i, Model tried) in methods.Select(method => method.Learn(adapter)).Prepend(model).Index())
            {
                // A shift of the confidence would lower the risk, though nothing is heard better.
                sums[i] += development.Evaluate(tried.With(confidence: model.Confidence), progress);
            }

            WordCount += development.WordCount;
        }

        Score[] scores = Array.ConvertAll(sums, sum => sum * (100.0 / WordCount));
        (Before, After) = (scores[0], [.. methods.Zip(scores.Skip(1))]);
    }

    /// <summary>The words that each method was scored on. The scores are in percent of them.</summary>
    public int WordCount { get; }

    public Score Before { get; }

    public (AdaptationMethod Method, Score Score)[] After { get; }

    /// <summary>Null if none helps.</summary>
    public AdaptationMethod? Best => After
        .Where(each =>
            Before.Risk - each.Score.Risk >= Math.Max(LeastGain * Before.Risk, 100 * LeastGainInErrors / WordCount))
        .OrderBy(each => each.Score.Risk)
        .Select(each => each.Method)
        .FirstOrDefault();
}
