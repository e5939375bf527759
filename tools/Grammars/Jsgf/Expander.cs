using System.Diagnostics;
using Earshot.Semantics;
using Earshot.Tools.Grammars.Networks;
using Earshot.Tools.Grammars.Text;

namespace Earshot.Tools.Grammars.Jsgf;

/// <summary>
/// Rule expansion into a network, from the end backwards. A rule is written once for each state that may follow it.
/// Right recursion asks for the same rule before the same state, and so closes a loop by itself.
/// </summary>
/// <param name="ignoredTags">From <see cref="Recursion.Check"/>.</param>
internal sealed class Expander(HashSet<Tagged> ignoredTags)
{
    private readonly Network _network = new();
    private readonly OrderedDictionary<string, int> _labels = [];
    private readonly Dictionary<(Rule Rule, int Next), int> _entries = [];
    private readonly Stack<(Rule Rule, int Next)> _unwritten = [];
    private int _arcCount;

    /// <summary>Of the intents and slots, by label.</summary>
    public IReadOnlyList<string> Names => _labels.Keys;

    /// <summary>The trimmed network. The labels of the intents are their positions.</summary>
    /// <exception cref="CommandLine.InputException">It is too large.</exception>
    public Network Expand(Rule[] intents)
    {
        Array.ForEach(intents, intent => LabelOf(intent.Name));
        foreach (Rule intent in intents)
        {
            Connect(Network.Start, new NetworkArc(EntryOf(intent, Network.End), ArcKind.Intent, LabelOf(intent.Name)));
            while (_unwritten.TryPop(out (Rule Rule, int Next) use))
            {
                Connect(_entries[use], new NetworkArc(Write(use.Rule.Body, use.Next)));
                if (_arcCount > Limits.Arcs)
                {
                    throw GrammarBuilder.TooLarge(intent.Place);
                }
            }
        }

        return _network.Trim();
    }

    /// <summary>Returns the state from which the part leads to <paramref name="next"/>.</summary>
    private int Write(Expansion part, int next) => part switch
    {
        Word word => Before(new NetworkArc(next, ArcKind.Word, word.Use)),
        Sequence sequence => Enumerable.Reverse(sequence.Items).Aggregate(next, (after, item) => Write(item, after)),
        Choice choice => WriteChoice(choice, next),
        Repetition repetition => WriteRepetition(repetition, next),
        Tagged tagged => ignoredTags.Contains(tagged) ? Write(tagged.Item, next) : WriteSlot(tagged, next),
        Reference reference => EntryOf(reference.Rule!, next),
        _ => throw new UnreachableException(),
    };

    private int WriteChoice(Choice choice, int next)
    {
        int fork = _network.Add();
        double greatest = choice.Alternatives.Select(alternative => alternative.Weight).DefaultIfEmpty().Max();
        foreach ((Expansion item, double weight) in choice.Alternatives)
        {
            Connect(fork, new NetworkArc(Write(item, next), Cost: NetworkArc.CostOf(weight, greatest)));
        }

        return fork;
    }

    private int WriteRepetition(Repetition repetition, int next)
    {
        int fork = _network.Add();
        int entry = Write(repetition.Item, fork);
        Connect(fork, new NetworkArc(entry));
        Connect(fork, new NetworkArc(next));
        return entry;
    }

    private int WriteSlot(Tagged tagged, int next)
    {
        int close = Before(new NetworkArc(next, ArcKind.CloseSlot, LabelOf(tagged.Name)));
        return Before(new NetworkArc(Write(tagged.Item, close), ArcKind.OpenSlot));
    }

    /// <summary>The rule itself is written later, so that a long chain of rules makes no deep calls.</summary>
    private int EntryOf(Rule rule, int next)
    {
        if (!_entries.TryGetValue((rule, next), out int entry))
        {
            entry = _entries[(rule, next)] = _network.Add();
            _unwritten.Push((rule, next));
        }

        return entry;
    }

    private int Before(NetworkArc arc)
    {
        _arcCount++;
        return _network.Add(arc);
    }

    private void Connect(int state, NetworkArc arc)
    {
        _arcCount++;
        _network[state].Add(arc);
    }

    private int LabelOf(string name) => _labels.TryAdd(name, _labels.Count) ? _labels.Count - 1 : _labels[name];
}
