using Earshot.Graph;
using Earshot.Semantics;

namespace Earshot.Tests.Support;

/// <summary>Makes models of phrases out of the built-in model's words.</summary>
internal sealed class Phrasebook
{
    /// <summary>Stands for the last state of either graph until its number is known.</summary>
    private const int Last = -1;

    private static readonly DecodingGraph Sounds = Model.BuiltIn.Graph;

    private readonly List<(Arc Arc, HmmState[] HmmStates)> _chains = [];
    private readonly List<SemanticArc> _steps = [];
    private readonly List<string> _names = [];
    private int _graphStateCount = 1, _stateCount = 1;

    /// <param name="lines">Each an intent and one of its phrases, as in "steer: left{side} up{tilt}".</param>
    public static Model Of(params string[] lines)
    {
        var book = new Phrasebook();
        book.AddPause(0);
        book.AddPause(Last);
        foreach (string[] line in lines.Select(line => line.Split(": ")))
        {
            string[][] words = [.. line[1].Split(' ').Select(word => word.TrimEnd('}').Split('{'))];
            book.AddSounds([.. words.Select(word => IndexOf(word[0]))]);
            book.AddMeaning(line[0], words);
        }

        return book.Build();
    }

    private static int IndexOf(string word) => Model.BuiltIn.Grammar.FindPhrase(word)![0];

    private static HmmState[] NodesOf(int word)
    {
        int arc = Array.FindIndex(Sounds.Arcs, arc => arc.Word == word);
        return Sounds.HmmStates[Sounds.FirstHmmStateOf(arc)..Sounds.FirstHmmStateOf(arc + 1)];
    }

    private void AddSounds(int[] words)
    {
        int from = 0;
        foreach ((int index, int word) in words.Index())
        {
            int to = index == words.Length - 1 ? Last : _graphStateCount++;
            AddEdge(from, to, word, NodesOf(word));
            if (to != Last)
            {
                AddPause(to);
            }

            from = to;
        }
    }

    private void AddPause(int graphState) => AddEdge(graphState, graphState, Arc.Pause, NodesOf(Arc.Pause));

    private void AddEdge(int from, int to, int word, HmmState[] hmmStates) =>
        _chains.Add((new Arc(from, to, word, hmmStates.Length, 0), hmmStates));

    private void AddMeaning(string intent, string[][] words)
    {
        _steps.Add(new SemanticArc(0, _stateCount, ArcKind.Intent, LabelOf(intent)));
        foreach (string[] word in words)
        {
            AddStep(word.Length > 1 ? ArcKind.Open : ArcKind.Empty);
            AddStep(ArcKind.Word, IndexOf(word[0]));
            AddStep(word.Length > 1 ? ArcKind.CloseSlot : ArcKind.Empty, LabelOf(word[^1]));
        }

        _steps.Add(new SemanticArc(_stateCount++, Last, ArcKind.Empty));
    }

    private void AddStep(ArcKind kind, int label = 0) =>
        _steps.Add(new SemanticArc(_stateCount, ++_stateCount, kind, label));

    private int LabelOf(string name)
    {
        if (!_names.Contains(name))
        {
            _names.Add(name);
        }

        return _names.IndexOf(name);
    }

    private Model Build()
    {
        int GraphState(int number) => number == Last ? _graphStateCount : number;
        Arc[] arcs = [.. _chains.Select(chain => chain.Arc)
            .Select(arc => arc with { From = GraphState(arc.From), To = GraphState(arc.To) })];
        SemanticArc[] steps = [.. _steps.OrderBy(step => step.From)
            .Select(step => step.To == Last ? step with { To = _stateCount } : step)];
        var graph = new DecodingGraph(_graphStateCount + 1, arcs, [.. _chains.SelectMany(chain => chain.HmmStates)]);
        var semantics = new SemanticGraph(_stateCount + 1, steps, [.. _names]);
        return Model.BuiltIn.With(grammar: new CompiledGrammar([.. Model.BuiltIn.Words], graph, semantics));
    }
}
