using Earshot.Meanings;
using Earshot.Search;

namespace Earshot.Tests.Support;

/// <summary>Makes models of phrases out of the built-in model's words.</summary>
internal sealed class Phrasebook
{
    /// <summary>Stands for the last junction or state until their number is known.</summary>
    private const int Last = -1;

    private static readonly WordGraph Sounds = Model.BuiltIn.Graph;

    private readonly List<(Edge Edge, Node[] Nodes)> _chains = [];
    private readonly List<Step> _steps = [];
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

    private static int IndexOf(string word) => Model.BuiltIn.FindPhrase(word)![0];

    private static Node[] NodesOf(int word)
    {
        int edge = Array.FindIndex(Sounds.Edges, edge => edge.Word == word);
        return Sounds.Nodes[Sounds.FirstNodeOf(edge)..Sounds.FirstNodeOf(edge + 1)];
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

    private void AddPause(int junction) => AddEdge(junction, junction, Edge.Pause, NodesOf(Edge.Pause));

    private void AddEdge(int from, int to, int word, Node[] nodes) =>
        _chains.Add((new Edge(from, to, word, nodes.Length, 0), nodes));

    private void AddMeaning(string intent, string[][] words)
    {
        _steps.Add(new Step(0, _stateCount, StepKind.Intent, LabelOf(intent)));
        foreach (string[] word in words)
        {
            AddStep(word.Length > 1 ? StepKind.OpenSlot : StepKind.Empty);
            AddStep(StepKind.Word, IndexOf(word[0]));
            AddStep(word.Length > 1 ? StepKind.CloseSlot : StepKind.Empty, LabelOf(word[^1]));
        }

        _steps.Add(new Step(_stateCount++, Last, StepKind.Empty));
    }

    private void AddStep(StepKind kind, int label = 0) => _steps.Add(new Step(_stateCount, ++_stateCount, kind, label));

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
        Edge[] edges = [.. _chains.Select(chain => chain.Edge)
            .Select(edge => edge with { From = Junction(edge.From), To = Junction(edge.To) })];
        Step[] steps = [.. _steps.OrderBy(step => step.From)
            .Select(step => step.To == Last ? step with { To = _stateCount } : step)];
        var graph = new WordGraph(_junctionCount + 1, edges, [.. _chains.SelectMany(chain => chain.Nodes)]);
        var meanings = new MeaningGraph(_stateCount + 1, steps, [.. _names]);
        Model plain = Model.BuiltIn;
        return new Model(
            plain.Features, plain.Acoustics, [.. plain.Words], graph, plain.Search, plain.Rejection, meanings);
    }
}
