using Earshot.CommandLine;
using Earshot.Tools.Grammars.Networks;
using Earshot.Tools.Grammars.Text;

namespace Earshot.Tools.Grammars.Jsgf;

/// <summary>The reader of JSGF 1.0 (https://www.w3.org/TR/jsgf/), from its text to a <see cref="Grammar"/>.</summary>
internal static class JsgfGrammar
{
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Grammar Parse(string path, string text, Action<string> warn)
    {
        var builder = new GrammarBuilder();
        var faults = new Faults();
        RuleFile ParseFile(string file, string contents) => new Parser(file, contents, builder, faults, warn).Parse();

        RuleFile main = ParseFile(path, text);
        List<Rule> rules = new Linker(file => ParseFile(file, SourceText.ReadGrammar(file)), faults).Link(main);
        faults.ThrowIfAny();

        Rule[] intents = [.. main.Rules.Values.Where(rule => rule.IsPublic)];
        if (intents.Length == 0)
        {
            faults.Add(
                main.Rules.Values.FirstOrDefault()?.Place ?? new Place(path, 1),
                "no rule is public, so nothing can be said; write each command as public <name> = its words;");
        }

        HashSet<Tagged> ignoredTags = Recursion.Check(rules, faults);
        faults.ThrowIfAny();
        foreach (Tagged tag in ignoredTags)
        {
            warn($"{tag.Place}: {{{tag.Name}}} encloses a recursion and makes no slot; tag the rule where it is used");
        }

        var expander = new Expander(ignoredTags);
        Network network = expander.Expand(intents);
        CheckPhrases(intents, network, warn);
        return builder.Build(network, expander.Names, intents[0].Place);
    }

    /// <summary>An intent without a phrase may be switched off on purpose, as long as another is left.</summary>
    private static void CheckPhrases(Rule[] intents, Network network, Action<string> warn)
    {
        bool[] speaks = network.ReachingWords();
        Dictionary<int, int> entries = network[Network.Start].ToDictionary(arc => arc.Label, arc => arc.To);
        var faults = new Faults();
        foreach ((int label, Rule intent) in intents.Index())
        {
            string? trouble = !entries.TryGetValue(label, out int entry)
                ? $"{intent} allows no phrase; give it a way past <VOID>, zero weights and endless recursion"
                : speaks[entry] ? null : $"{intent} allows only the empty phrase; give it a word";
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
