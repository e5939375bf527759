using Earshot.Acoustics;
using Earshot.Arithmetic;

namespace Earshot.Search;

/// <summary>Beam-pruned token passing over a word graph.</summary>
internal sealed class ViterbiSearch(WordGraph graph, int frameCapacity)
{
    /// <summary>Wider than any two paths can differ.</summary>
    public const int WidestBeamQ8 = Token.Never;

    private readonly Token[] _nodes = new Token[graph.Nodes.Length];
    private readonly Token[] _junctions = new Token[graph.JunctionCount];

    /// <summary>The word with which the best path has just reached each junction, or a pause.</summary>
    private readonly int[] _arrivals = new int[graph.JunctionCount];

    private readonly (HeardWord Word, int Previous)[] _traces =
        new (HeardWord, int)[frameCapacity * graph.JunctionCount];

    private int _traceCount;

    /// <summary>The best path, or null if the utterance is too short for any.</summary>
    /// <param name="scorer">The utterance.</param>
    /// <param name="beamQ8">A path this far behind the best is dropped.</param>
    /// <param name="wordCostsQ8">If given, a further cost from 0 to 2¹⁶ for each word, paid as it ends.</param>
    public Hypothesis? Decode(IStateScorer scorer, int beamQ8, ReadOnlySpan<int> wordCostsQ8 = default)
    {
        Run(scorer, beamQ8, wordCostsQ8);
        if (!_junctions[^1].IsAlive)
        {
            // In noise alone, the beam can drop every word before it ends.
            Run(scorer, WidestBeamQ8, wordCostsQ8);
        }

        Token best = _junctions[^1];
        if (!best.IsAlive)
        {
            return null;
        }

        return new Hypothesis(TraceBack(best.Trace), best.CostQ8, best.LeadQ8, _junctions[0].CostQ8 - best.CostQ8);
    }

    private void Run(IStateScorer scorer, int beamQ8, ReadOnlySpan<int> wordCostsQ8)
    {
        _nodes.AsSpan().Fill(Token.None);
        _junctions.AsSpan().Fill(Token.None);
        _junctions[0] = Token.Start;
        _traceCount = 0;
        int bestQ8 = 0;
        for (int frame = 0; frame < scorer.FrameCount; frame++)
        {
            int limitQ8 = Math.Min(bestQ8 + beamQ8, Token.Never);
            bestQ8 = Token.Never;
            int firstNode = 0;
            foreach (Edge edge in graph.Edges)
            {
                // Pauses are never pruned: they are cheap, and they carry the rivals that the confidence needs.
                int edgeLimitQ8 = edge.Word == Edge.Pause ? Token.Never : limitQ8;
                bestQ8 = Math.Min(bestQ8, Advance(edge, firstNode, scorer, frame, edgeLimitQ8));
                firstNode += edge.NodeCount;
            }

            LeaveEdges(frame, wordCostsQ8);
        }
    }

    /// <summary>Moves an edge's tokens on by one frame, last node first so that it works in place.</summary>
    private int Advance(Edge edge, int firstNode, IStateScorer scorer, int frame, int limitQ8)
    {
        Span<Token> tokens = _nodes.AsSpan(firstNode, edge.NodeCount);
        ReadOnlySpan<Node> nodes = graph.Nodes.AsSpan(firstNode, edge.NodeCount);
        int bestQ8 = Token.Never;
        for (int i = tokens.Length - 1; i >= 0; i--)
        {
            ref Token token = ref tokens[i];
            int stayQ8 = token.CostQ8 + nodes[i].StayCostQ8;
            token.CostQ8 = stayQ8 < limitQ8 ? stayQ8 : Token.Never;

            ref Token source = ref i > 0 ? ref tokens[i - 1] : ref _junctions[edge.From];
            int enterQ8 = source.CostQ8 + (i > 0 ? nodes[i - 1].LeaveCostQ8 : edge.CostQ8);
            if (enterQ8 < limitQ8)
            {
                token.Offer(source with { CostQ8 = enterQ8, EntryFrame = i > 0 ? source.EntryFrame : frame });
            }

            if (token.IsAlive)
            {
                int costQ8 = token.CostQ8 + scorer.CostQ8(frame, nodes[i].State);
                token.CostQ8 = costQ8;
                bestQ8 = Fixed.Min(bestQ8, costQ8);
            }
        }

        return bestQ8;
    }

    private void LeaveEdges(int frame, ReadOnlySpan<int> wordCostsQ8)
    {
        _junctions.AsSpan().Fill(Token.None);
        int lastNode = -1;
        foreach (Edge edge in graph.Edges)
        {
            lastNode += edge.NodeCount;
            if (!_nodes[lastNode].IsAlive)
            {
                continue;
            }

            Token token = _nodes[lastNode];
            token.CostQ8 += graph.Nodes[lastNode].LeaveCostQ8;
            if (edge.Word != Edge.Pause)
            {
                token.CostQ8 += wordCostsQ8.IsEmpty ? 0 : wordCostsQ8[edge.Word];
                token.FinishWord(edge.Word);
            }

            if (_junctions[edge.To].Offer(token))
            {
                _arrivals[edge.To] = edge.Word;
            }
        }

        for (int junction = 0; junction < _junctions.Length; junction++)
        {
            ref Token token = ref _junctions[junction];
            if (token.IsAlive && _arrivals[junction] != Edge.Pause)
            {
                _traces[_traceCount] = (new HeardWord(_arrivals[junction], token.EntryFrame, frame), token.Trace);
                token.Trace = _traceCount++;
            }
        }
    }

    private HeardWord[] TraceBack(int last)
    {
        int count = 0;
        for (int trace = last; trace != Token.NoTrace; trace = _traces[trace].Previous)
        {
            count++;
        }

        var words = new HeardWord[count];
        for (int trace = last; trace != Token.NoTrace; trace = _traces[trace].Previous)
        {
            words[--count] = _traces[trace].Word;
        }

        return words;
    }
}
