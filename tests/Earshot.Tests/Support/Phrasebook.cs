using Earshot.Graph;
using Earshot.Semantics;

namespace Earshot.Tests.Support;

/// <summary>Makes models of phrases out of the built-in model's words.</summary>
internal sealed class Phrasebook
{
    /// <summary>Stands for the last junction or state until their number is known.</summary>
    private const int Last = -1;

    private static readonly DecodingGraph Sounds = Model.BuiltIn.Graph;

    private readonly List<(Arc Edge, HmmState[] Nodes)> _chains = [];
    private readonly List<SemanticArc> _steps = [];
    private readonly List<string> _names = [];
    private int _junctionCount = 1, _stateCount = 1;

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
        int edge = Array.FindIndex(Sounds.Arcs, edge => edge.Word == word);
        return Sounds.HmmStates[Sounds.FirstHmmStateOf(edge)..Sounds.FirstHmmStateOf(edge + 1)];
    }

    private void AddSounds(int[] words)
    {
        int from = 0;
        foreach ((int index, int word) in words.Index())
        {
            int to = index == words.Length - 1 ? Last : _junctionCount++;
            AddEdge(from, to, word, NodesOf(word));
            if (to != Last)
            {
                AddPause(to);
            }

            from = to;
        }
    }

    private void AddPause(int junction) => AddEdge(junction, junction, Arc.Pause, NodesOf(Arc.Pause));

    private void AddEdge(int from, int to, int word, HmmState[] nodes) =>
        _chains.Add((new Arc(from, to, word, nodes.Length, 0), nodes));

    private void AddMeaning(string intent, string[][] words)
    {
        _steps.Add(new SemanticArc(0, _stateCount, SemanticArcKind.Intent, LabelOf(intent)));
        foreach (string[] word in words)
        {
            AddStep(word.Length > 1 ? SemanticArcKind.OpenSlot : SemanticArcKind.Empty);
            AddStep(SemanticArcKind.Word, IndexOf(word[0]));
            AddStep(word.Length > 1 ? SemanticArcKind.CloseSlot : SemanticArcKind.Empty, LabelOf(word[^1]));
        }

        _steps.Add(new SemanticArc(_stateCount++, Last, SemanticArcKind.Empty));
    }

    private void AddStep(SemanticArcKind kind, int label = 0) => _steps.Add(new SemanticArc(_stateCount, ++_stateCount, kind, label));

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
        int Junction(int number) => number == Last ? _junctionCount : number;
        Arc[] edges = [.. _chains.Select(chain => chain.Edge)
            .Select(edge => edge with { From = Junction(edge.From), To = Junction(edge.To) })];
        SemanticArc[] steps = [.. _steps.OrderBy(step => step.From)
            .Select(step => step.To == Last ? step with { To = _stateCount } : step)];
        var graph = new DecodingGraph(_junctionCount + 1, edges, [.. _chains.SelectMany(chain => chain.Nodes)]);
        var semantics = new SemanticGraph(_stateCount + 1, steps, [.. _names]);
        return Model.BuiltIn.With(grammar: new CompiledGrammar([.. Model.BuiltIn.Words], graph, semantics));
    }
}
