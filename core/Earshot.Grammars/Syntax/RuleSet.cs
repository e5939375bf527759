using Earshot.Automata;
using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>A grammar as it was read, which can be written out again and again with other lists.</summary>
/// <param name="Intents">At least one.</param>
/// <param name="Replaceable">The rules and lists for which items can be given.</param>
/// <param name="Files">All that it was read from.</param>
internal sealed record RuleSet(Rule[] Intents, Rule[] Replaceable, string[] Files)
{
    /// <summary>From <see cref="Recursion.Check"/>.</summary>
    public HashSet<Enclosure> Ignored { get; init; } = [];

    /// <summary>It has one rule, each of whose phrases is its own intent.</summary>
    public bool IsPhraseList { get; init; }

    /// <summary>Its phrases are heard inside talk.</summary>
    public bool IsSpotted { get; init; }

    /// <summary>The code of the language that it names, such as "de-CH", if any.</summary>
    public string? Language { get; init; }

    /// <summary>The name of a rule or list as the grammar writes it.</summary>
    /// <exception cref="InputException">It has none of this name, in any letter case.</exception>
    public string ListNamed(string name) => FindList(name) ?? throw new InputException(ExplainNoList(name));

    /// <summary>Null if it has none of this name, in any letter case.</summary>
    public string? FindList(string name) => (Array.Find(Replaceable, rule => rule.Name == name)
        ?? Array.Find(Replaceable, rule => rule.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))?.Name;

    /// <summary>"cause; cure".</summary>
    public string ExplainNoList(string name) => $"the grammar has no rule or list \"{Printable.Of(name)}\"; " + (
        Replaceable is []
            ? $"use it in a JSGF rule, as in public <call> = call <{Printable.Of(name)}>;"
            : Spelling.Advise(name, [.. Replaceable.Select(rule => rule.Name).Distinct()]));

    /// <param name="lists">By their names, from <see cref="ListNamed"/>.</param>
    /// <exception cref="InputException">It allows no phrase, or is too large.</exception>
    public FiniteStateGrammar Expand(IReadOnlyDictionary<string, Expansion> lists, Action<string> warn)
    {
        Dictionary<Rule, Expansion> bodies = [];
        foreach ((string name, Expansion items) in lists)
        {
            // A rule is often named after the list that it wraps, and is then not the one that is meant.
            Rule[] named = Array.FindAll(Replaceable, rule => rule.Name == name);
            Array.ForEach(
                Array.FindAll(named, rule => rule.IsList) is [_, ..] own ? own : named, rule => bodies[rule] = items);
        }

        var builder = new GrammarBuilder();
        Network network = new Expander(builder, Ignored, bodies).Expand(Intents);
        CheckPhrases(network, warn);
        return builder.Build(network, hasSemantics: !IsPhraseList, Intents[0].Place) with { Files = Files };
    }

    /// <summary>An intent without a phrase may be switched off on purpose, as long as another is left.</summary>
    private void CheckPhrases(Network network, Action<string> warn)
    {
        bool[] speaks = network.ReachingWords();
        var faults = new Faults();
        foreach ((int label, Rule intent) in Intents.Index())
        {
            int arc = network[Network.Start].FindIndex(own => own.Label == label);
            string? trouble = arc < 0
                ? $"{intent} allows no phrase; give it a way past <VOID>, zero weights and endless recursion"
                : speaks[network[Network.Start][arc].To] ? null
                : $"{intent} allows only the empty phrase; give it a word";
            if (trouble is not null && speaks[Network.Start])
            {
                warn($"{intent.Place}: {trouble}");
            }
            else if (trouble is not null)
            {
                faults.Add(intent.Place, trouble);
            }
        }

        faults.ThrowIfAny();
    }
}
