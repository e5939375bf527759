using Earshot.Graph;
using Earshot.Host.Actions.Steps;
using Earshot.Orthography;
using Earshot.Semantics;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Actions;

/// <summary>
/// The reachability analysis of a configuration's conditions: a search of the grammar for one command that meets all
/// those of an action. Where it cannot tell, it says nothing.
/// </summary>
internal sealed class DeadActions
{
    /// <summary>Arcs tried for one action. A slot of ten thousand names fits; a loop inside a slot does not.</summary>
    private const int MaxSteps = 200_000;

    /// <summary>Bounds the depth of the search within one slot, and the conditions that the bit sets hold.</summary>
    private const int MaxSpanArcs = 200, MaxConditions = 32;

    private readonly CompiledGrammar _grammar;
    private readonly SemanticGraph _graph;
    private readonly ILookup<int, SemanticArc> _exits;
    private readonly string[] _listSlots;
    private readonly List<SemanticArc> _span = [];
    private readonly HashSet<Progress> _met = [];
    private readonly Stack<Progress> _open = [];
    private Condition[] _conditions = [];
    private string _intent = "";
    private int _steps;

    private DeadActions(CompiledGrammar grammar, SemanticGraph graph, string[] listSlots) =>
        (_grammar, _graph, _listSlots, _exits) = (grammar, graph, listSlots, graph.Arcs.ToLookup(arc => arc.From));

    /// <param name="listSlots">Those that a list may fill with anything later.</param>
    public static void Find(
        Configuration configuration, CompiledGrammar grammar, string[] listSlots, Action<string> warn)
    {
        DeadActions? search = null;
        foreach (Rule rule in configuration.Rules)
        {
            foreach (Step step in rule.Steps.Where(step => step.Conditions.Length is > 0 and <= MaxConditions))
            {
                search ??= new DeadActions(grammar, grammar.Semantics!, listSlots);
                if (search.Explain(rule, step.Conditions, MayInherit(rule, configuration)) is string cause)
                {
                    warn($"{step.Conditions[0].Slot.Place}: this action is never done, as {cause}; mend its when");
                }
            }
        }
    }

    /// <summary>An answer has the values of the command that asked.</summary>
    private static bool MayInherit(Rule rule, Configuration configuration) =>
        rule.Kind == EventKind.Unanswered || (rule.Kind == EventKind.Command && configuration.Steps.Any(step =>
            step is OrderStep { Order: { Seconds: not null, Intents: string[] answers } }
            && (rule.Intent == Rule.AnyIntent || answers.Contains(Rule.AnyIntent)
                || answers.Select(TextNormalizer.Respace).Contains(rule.Intent, StringComparer.OrdinalIgnoreCase))));

    private static int DepthAfter(SemanticArc arc, int depth) =>
        Math.Max(depth + (arc.Kind == ArcKind.Open ? 1 : arc.ClosesSpan ? -1 : 0), 0);

    private static string Describe(Condition condition) => condition.Values is [""]
        ? $"no {condition.Slot.Name}"
        : $"{condition.Slot.Name} {Spelling.Alternatives([.. condition.Values.Select(value => $"\"{value}\"")])}";

    private string? Explain(Rule rule, Condition[] conditions, bool mayInherit)
    {
        if (rule.Kind == EventKind.Start)
        {
            return conditions.All(condition => condition.AllowsUnfilled) ? null : "the start has no slots";
        }

        if (CanHold(rule.Intent, conditions, mayInherit))
        {
            return null;
        }

        Condition? alone = Array.Find(conditions, one => !CanHold(rule.Intent, [one], mayInherit));
        Condition[] culprits = alone is null ? conditions : [alone];
        string commands = rule.Intent == Rule.AnyIntent ? "command" : $"command of the intent {rule.Intent}";
        return $"no {commands} has {string.Join(" together with ", culprits.Select(Describe))}";
    }

    private bool CanHold(string intent, Condition[] conditions, bool mayInherit)
    {
        (_intent, _conditions, _steps) = (intent, conditions, 0);
        _met.Clear();
        _open.Clear();
        _open.Push(default);
        while (_open.TryPop(out Progress at))
        {
            if (at.State == _graph.StateCount - 1 && Enumerable.Range(0, conditions.Length).All(i =>
                (at.Filled >> i & 1) == 0 ? mayInherit || conditions[i].AllowsUnfilled : (at.Holding >> i & 1) != 0))
            {
                return true;
            }

            if (!Expand(at, depth: 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Follows each arc, and within a span each path to its end. Returns false at a limit.</summary>
    private bool Expand(Progress at, int depth)
    {
        foreach (SemanticArc arc in _exits[at.State].Where(Suits))
        {
            if (depth == 0 && arc.Kind == ArcKind.Open && EndsOfUnrelatedSpan(arc.To) is List<int> ends)
            {
                ends.ForEach(end => Reach(at with { State = end }));
                continue;
            }

            int inner = DepthAfter(arc, depth);
            _span.Add(arc);
            bool isWithinLimits = ++_steps <= MaxSteps && _span.Count <= MaxSpanArcs
                && (inner == 0 || Expand(at with { State = arc.To }, inner));
            if (inner == 0)
            {
                Reach(Fill(at with { State = arc.To }));
            }

            _span.RemoveAt(_span.Count - 1);
            if (!isWithinLimits)
            {
                return false;
            }
        }

        return true;
    }

    private void Reach(Progress next)
    {
        if (_met.Add(next))
        {
            _open.Push(next);
        }
    }

    /// <summary>The states after a span that fills none of the conditions' slots; null if it may fill one.</summary>
    private List<int>? EndsOfUnrelatedSpan(int start)
    {
        (List<int> ends, HashSet<int> met, Stack<(int State, int Depth)> open) = ([], [start], new([(start, 1)]));
        while (open.TryPop(out (int State, int Depth) at))
        {
            foreach (SemanticArc arc in _exits[at.State])
            {
                if (Array.Exists(_conditions, condition => Closes(arc, condition)))
                {
                    return null;
                }

                if (DepthAfter(arc, at.Depth) is var depth && depth == 0)
                {
                    ends.Add(arc.To);
                }
                else if (met.Add(arc.To))
                {
                    open.Push((arc.To, depth));
                }
            }
        }

        return ends;
    }

    private bool Closes(SemanticArc arc, Condition condition) =>
        arc.Kind == ArcKind.CloseSlot && Slot.IsSame(_graph.Names[arc.Label], condition.Slot.Name);

    private bool Suits(SemanticArc arc) => arc.Kind != ArcKind.Intent || _intent == Rule.AnyIntent
        || _intent.Equals(_graph.Names[arc.Label], StringComparison.OrdinalIgnoreCase);

    private Progress Fill(Progress at)
    {
        Interpretation? meaning = null;
        for (int i = 0; i < _conditions.Length; i++)
        {
            Condition condition = _conditions[i];
            if (!_span.Exists(arc => Closes(arc, condition)))
            {
                continue;
            }

            meaning ??= InterpretSpan();
            bool? holds = _listSlots.Contains(condition.Slot.Name, StringComparer.OrdinalIgnoreCase)
                ? true
                : condition.HoldsIfFilled(meaning.Slots, meaning.Values);

            // A slot that is filled again grows, and may then be anything.
            uint bit = holds is null ? 0 : 1u << i;
            at = new(at.State, at.Filled | bit, at.Holding | (holds is true ? bit : at.Filled & bit));
        }

        return at;
    }

    private Interpretation InterpretSpan()
    {
        var filler = new SlotFiller(
            _graph, [.. _span.Where(arc => arc.Kind == ArcKind.Word).Select(arc => _grammar.Words[arc.Label])]);
        _span.ForEach(filler.Take);
        return filler.Finish();
    }

    /// <summary>
    /// A state outside all spans, with a bit for each condition: whether its slot is filled, and suits.
    /// </summary>
    private readonly record struct Progress(int State, uint Filled, uint Holding);
}
