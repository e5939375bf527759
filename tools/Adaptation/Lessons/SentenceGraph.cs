using Earshot.Graph;

namespace Earshot.Tools.Adaptation.Lessons;

/// <summary>The paths of a model's graph that say given words.</summary>
internal static class SentenceGraph
{
    /// <param name="graph">All that may be said.</param>
    /// <param name="words">At least one, in an order that the graph <see cref="DecodingGraph.Allows"/>.</param>
    public static DecodingGraph Of(DecodingGraph graph, int[] words)
    {
        List<Step> steps = Explore(graph, words);
        var end = new Place(graph.StateCount - 1, words.Length);
        ILookup<Place, Place> sources = steps.ToLookup(step => step.To, step => step.From);
        List<Place> useful = [end];
        HashSet<Place> known = [end];
        for (int i = 0; i < useful.Count; i++)
        {
            useful.AddRange(sources[useful[i]].Where(known.Add));
        }

        Place[] order = [default, .. useful.Skip(1).Where(place => place != default), end];
        Dictionary<Place, int> numbers = order.Index().ToDictionary(each => each.Item, each => each.Index);
        steps.RemoveAll(step => !known.Contains(step.To));
        return new DecodingGraph(
            order.Length,
            [.. steps.Select(step => graph.Arcs[step.Edge] with { From = numbers[step.From], To = numbers[step.To] })],
            [.. steps.SelectMany(step => graph.HmmStates[graph.FirstHmmStateOf(step.Edge)..graph.FirstHmmStateOf(step.Edge + 1)])]);
    }

    private static List<Step> Explore(DecodingGraph graph, int[] words)
    {
        List<Step> steps = [];
        List<Place> reached = [default];
        HashSet<Place> known = [default];
        for (int i = 0; i < reached.Count; i++)
        {
            Place from = reached[i];
            foreach (int exit in graph.ArcsFrom(from.Junction))
            {
                Arc arc = graph.Arcs[exit];
                if (arc.Word < 0 || (from.WordCount < words.Length && arc.Word == words[from.WordCount]))
                {
                    steps.Add(new Step(from, new Place(arc.To, from.WordCount + (arc.Word < 0 ? 0 : 1)), exit));
                    if (known.Add(steps[^1].To))
                    {
                        reached.Add(steps[^1].To);
                    }
                }
            }
        }

        return steps;
    }

    /// <summary>A junction, reached with some of the words said.</summary>
    private readonly record struct Place(int Junction, int WordCount);

    private readonly record struct Step(Place From, Place To, int Edge);
}
