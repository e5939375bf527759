using System.Diagnostics;
using Earshot.Automata;
using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>
/// Rule expansion into a network, from the end backwards. A rule is written once for each state that may follow it.
/// Right recursion asks for the same rule before the same state, and so closes a loop by itself.
/// </summary>
/// <param name="builder">Gives the arcs their labels.</param>
/// <param name="ignored">From <see cref="Recursion.Check"/>.</param>
/// <param name="lists">They stand in for the bodies of their rules.</param>
internal sealed class Expander(GrammarBuilder builder, HashSet<Enclosure> ignored, Dictionary<Rule, Expansion> lists)
{
    private readonly Network _network = new();
    private readonly Dictionary<(Rule Rule, int Next), int> _entries = [];
    private readonly Stack<Use> _unwritten = [];
    private int _arcCount;

    /// <summary>The innermost slot around the part that is being written. Outside all, values have no effect.</summary>
    private string? _slot;

    private bool _isInList;

    /// <summary>The trimmed network. The labels of the intents are their positions.</summary>
    /// <exception cref="InputException">It is too large.</exception>
    public Network Expand(Rule[] intents)
    {
        Array.ForEach(intents, intent => builder.LabelOf(intent.Name));
        foreach (Rule intent in intents)
        {
            (_slot, _isInList) = (null, false);
            Connect(Network.Start, new(EntryOf(intent, Network.End), ArcKind.Intent, builder.LabelOf(intent.Name)));
            while (_unwritten.TryPop(out Use? use))
            {
                Connect(_entries[(use.Rule, use.Next)], new NetworkArc(WriteRule(use)));
                if (_arcCount > Limits.Arcs)
                {
                    throw GrammarBuilder.TooLarge(intent.Place);
                }
            }
        }

        return _network.Trim();
    }

    /// <summary>A list that is given from outside, and has no slot around it, makes one of its own name.</summary>
    private int WriteRule(Use use)
    {
        bool isGiven = lists.TryGetValue(use.Rule, out Expansion? body), isList = isGiven || use.Rule.IsList;
        (_slot, _isInList, body) = (use.Slot, use.IsInList || isList, body ?? use.Rule.Body);
        body = isList && body == Expansion.Void ? new EmptyList() : body;
        if (isList && (_slot is not null || isGiven))
        {
            builder.NoteListSlot(_slot ?? use.Rule.Name);
        }

        return Write(isGiven && _slot is null ? new Tagged(body, use.Rule.Name, use.Rule.Place) : body, use.Next);
    }

    /// <summary>Returns the state from which the part leads to <paramref name="next"/>.</summary>
    private int Write(Expansion part, int next) => part switch
    {
        Word word => Before(next, ArcKind.Word, builder.Use(word.Text, word.Place, word.Order, _isInList)),
        Sequence sequence => WriteSequence(sequence.Items, next),
        Choice choice => WriteChoice(choice, next),
        Repetition repetition => WriteRepetition(repetition, next),
        Reference reference => EntryOf(reference.Rule!, next),
        EmptyList => Before(next, ArcKind.Void),
        Enclosure enclosure when ignored.Contains(enclosure) => Write(enclosure.Item, next),
        Tagged tagged => WriteSlot(tagged, next),
        _ when _slot is null => part is Enclosure enclosure ? Write(enclosure.Item, next) : next,
        Mapped mapped => WriteSpan(mapped, ArcKind.CloseValue, builder.LabelOf(mapped.Value), next),
        Number number => WriteSpan(number, ArcKind.CloseNumber, builder.LabelOf(number.Unit), next),
        Converted converted => WriteSpan(converted, ArcKind.CloseConversion, (int)converted.Conversion, next),
        Term term => Before(next, ArcKind.Term, term.Amount),
        Constant constant => Before(next, ArcKind.Constant, builder.LabelOf(constant.Value)),
        _ => throw new UnreachableException(),
    };

    private int WriteSequence(Expansion[] items, int next)
    {
        for (int i = items.Length - 1; i >= 0; i--)
        {
            next = Write(items[i], next);
        }

        return next;
    }

    private int WriteChoice(Choice choice, int next)
    {
        (int fork, double greatest) = (_network.Add(), 0);
        foreach ((_, double weight) in choice.Alternatives)
        {
            greatest = Math.Max(greatest, weight);
        }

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
        (string? outer, _slot) = (_slot, tagged.Name);
        int entry = WriteSpan(tagged, ArcKind.CloseSlot, builder.LabelOf(tagged.Name), next);
        _slot = outer;
        return entry;
    }

    private int WriteSpan(Enclosure enclosure, ArcKind close, int label, int next) =>
        Before(Write(enclosure.Item, Before(next, close, label)), ArcKind.Open);

    /// <summary>The rule itself is written later, so that a long chain of rules makes no deep calls.</summary>
    private int EntryOf(Rule rule, int next)
    {
        if (!_entries.TryGetValue((rule, next), out int entry))
        {
            entry = _entries[(rule, next)] = _network.Add();
            _unwritten.Push(new Use(rule, next, _slot, _isInList));
        }

        return entry;
    }

    private int Before(int next, ArcKind kind, int label = 0)
    {
        _arcCount++;
        return _network.Add(new NetworkArc(next, kind, label));
    }

    private void Connect(int state, NetworkArc arc)
    {
        _arcCount++;
        _network[state].Add(arc);
    }

    private sealed record Use(Rule Rule, int Next, string? Slot, bool IsInList);

    private sealed class EmptyList : Expansion;
}
