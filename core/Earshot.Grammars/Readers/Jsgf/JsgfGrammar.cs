using System.Text.RegularExpressions;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Jsgf;

/// <summary>The reader of JSGF 1.0 (https://www.w3.org/TR/jsgf/), with ranges and values added.</summary>
internal static partial class JsgfGrammar
{
    [GeneratedRegex(@"^\s*#JSGF +[^\s;]+ +[^\s;]+ +([a-z]{2}([-_][a-z]+)?) *;", RegexOptions.IgnoreCase)]
    private static partial Regex Locale { get; }

    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet Parse(string path, string text, ReadingContext context)
    {
        (List<string> files, int wordCount) = ([], 0);
        RuleFile ParseFile(string file, string contents)
        {
            files.Add(file);
            return new Parser(file, contents, () => wordCount++, context).Parse();
        }

        RuleFile main = ParseFile(path, text);
        List<Rule> rules = new Linker(file => ParseFile(file, SourceText.ReadGrammar(file)), context).Link(main);
        context.Faults.ThrowIfAny();

        Rule[] intents = [.. main.Rules.Values.Where(rule => rule.IsPublic)];
        if (intents.Length == 0)
        {
            context.Faults.Add(
                main.Rules.Values.FirstOrDefault()?.Place ?? new Place(path, 1),
                "no rule is public, so nothing can be said; write each command as public <name> = its words;");
        }

        return new RuleSet(intents, [.. rules], [.. files])
        {
            Ignored = Recursion.Check(rules, context),
            Language = Locale.Match(text) is { Success: true } header ? header.Groups[1].Value : null,
        };
    }
}
