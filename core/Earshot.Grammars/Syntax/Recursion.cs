using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>
/// The check that a rule is at most right-recursive. That is a loop; any other recursion takes a stack, which a finite
/// graph does not have.
/// </summary>
internal static class Recursion
{
    /// <summary>Returns the tags and values around a recursion. They would take a stack too, and are ignored.</summary>
    /// <param name="rules">Linked.</param>
    /// <exception cref="InputException">There is left or embedded recursion, or an earlier fault.</exception>
    public static HashSet<Enclosure> Check(List<Rule> rules, ReadingContext context)
    {
        (Dictionary<Rule, Rule> rings, Faults faults) = (FindRings(rules), context.Faults);
        HashSet<Enclosure> enclosing = [];
        List<Enclosure> open = [];
        rules.ForEach(rule => Visit(rule, rule.Body, isFirst: true, isLast: true));
        faults.ThrowIfAny();
        foreach (Tagged tag in enclosing.OfType<Tagged>())
        {
            context.Warn(
                $"{tag.Place}: {{{tag.Name}}} encloses a recursion and makes no slot; tag the rule where it is used");
        }

        return enclosing;

        void Visit(Rule rule, Expansion part, bool isFirst, bool isLast)
        {
            switch (part)
            {
                case Reference { Rule: Rule used } reference when rings[used] == rings[rule] && !isLast:
                    faults.Add(reference.Place, Describe(rule, used, isFirst));
                    break;
                case Reference { Rule: Rule used } when rings[used] == rings[rule]:
                    enclosing.UnionWith(open);
                    break;
                case Sequence { Items: Expansion[] items }:
                    for (int i = 0; i < items.Length; i++)
                    {
                        Visit(rule, items[i], isFirst && i == 0, isLast && i == items.Length - 1);
                    }

                    break;
                case Choice choice:
                    Array.ForEach(choice.Alternatives, alternative => Visit(rule, alternative.Item, isFirst, isLast));
                    break;
                case Repetition repetition:
                    Visit(rule, repetition.Item, isFirst, isLast: false);
                    break;
                case Enclosure enclosure:
                    open.Add(enclosure);
                    Visit(rule, enclosure.Item, isFirst, isLast);
                    open.RemoveAt(open.Count - 1);
                    break;
            }
        }
    }

    private static string Describe(Rule rule, Rule used, bool isFirst)
    {
        string what = used == rule ? "itself" : $"{used}, which leads back to it";
        return isFirst
            ? $"left recursion: {rule} starts with {what}; repeat with * or +, or put {used} last"
            : $"embedded recursion: more can follow where {rule} uses {what}; repeat with * or +, or put {used} last";
    }

    /// <summary>
    /// Gives the rules that lead to each other the same one of them, by Kosaraju's method. It keeps its own stacks,
    /// since a chain of rules may be of any length.
    /// </summary>
    private static Dictionary<Rule, Rule> FindRings(List<Rule> rules)
    {
        ILookup<Rule, Rule> users = rules
            .SelectMany(rule => rule.References, (rule, reference) => (User: rule, Used: reference.Rule!))
            .ToLookup(use => use.Used, use => use.User);
        Dictionary<Rule, Rule> rings = [];
        foreach (Rule leader in LastFinishedFirst(rules))
        {
            Stack<Rule> pending = new([leader]);
            while (pending.TryPop(out Rule? rule))
            {
                foreach (Rule user in rings.TryAdd(rule, leader) ? users[rule] : [])
                {
                    pending.Push(user);
                }
            }
        }

        return rings;
    }

    private static Stack<Rule> LastFinishedFirst(List<Rule> rules)
    {
        Stack<Rule> finished = [];
        HashSet<Rule> met = [];
        Stack<(Rule Rule, bool IsDone)> pending = new(rules.Select(rule => (rule, false)));
        while (pending.TryPop(out (Rule Rule, bool IsDone) visit))
        {
            if (visit.IsDone)
            {
                finished.Push(visit.Rule);
            }
            else if (met.Add(visit.Rule))
            {
                pending.Push((visit.Rule, true));
                visit.Rule.References.ForEach(reference => pending.Push((reference.Rule!, false)));
            }
        }

        return finished;
    }
}
