using System.Text.RegularExpressions;
using Earshot.Automata;
using Earshot.Readers.HomeAssistant;
using Earshot.Readers.Jsgf;
using Earshot.Readers.Lists;
using Earshot.Readers.Rhasspy;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers;

/// <summary>The reader of a grammar in any format. Its contents tell which, whatever the file is called.</summary>
internal static partial class GrammarFile
{
    /// <summary>A header, a grammar's name, an import or a rule, at the start of a line or after a comment.</summary>
    [GeneratedRegex(
        @"(^|\*/)[^\S\n]*(#JSGF|grammar\s+[\w.$-]+\s*;|(import|public)\s*<|<[^<>\n]+>\s*=)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex JsgfStatement { get; }

    /// <summary>With no lists from outside.</summary>
    /// <param name="warn">Gets a line for each thing that is allowed but probably not meant.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static FiniteStateGrammar Read(string path, Action<string> warn) =>
        ReadRules(path, new ReadingContext(warn)).Expand(new Dictionary<string, Expansion>(), warn);

    /// <param name="path">The main file, or a folder of Rhasspy's or Home Assistant's files.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet ReadRules(string path, ReadingContext context) =>
        !Directory.Exists(path) ? Parse(path, SourceText.ReadGrammar(path), context)
        : Path.Combine(path, SentencesIni.MainName) is var main && File.Exists(main) ? ReadRules(main, context)
        : SentenceYaml.ReadFolder(path, context);

    /// <param name="path">Where the text is from. The files that it names lie beside that.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet Parse(string path, string text, ReadingContext context) =>
        JsgfStatement.IsMatch(text) ? JsgfGrammar.Parse(path, text, context)
        : SentencesIni.IsFormatOf(text) ? SentencesIni.Parse(path, text, context)
        : SentenceYaml.IsFormatOf(text) ? SentenceYaml.Parse(path, text, context)
        : PhraseList.Parse(path, text, context);
}
