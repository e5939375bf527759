using System.Text.RegularExpressions;
using Earshot.CommandLine;
using Earshot.Tools.Grammars.Jsgf;
using Earshot.Tools.Grammars.Text;

namespace Earshot.Tools.Grammars.Files;

/// <summary>The reader of a grammar in JSGF or as a list of phrases, whatever the file is called.</summary>
internal static partial class GrammarFile
{
    /// <summary>A header, a grammar's name, an import or a rule, at the start of a line or after a comment.</summary>
    [GeneratedRegex(
        @"(^|\*/)[^\S\n]*(#JSGF|grammar\s+[\w.$-]+\s*;|(import|public)\s*<|<[^<>\n]+>\s*=)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex JsgfStatement { get; }

    /// <param name="path">The main file. Those that it imports lie beside it.</param>
    /// <param name="warn">Gets a line for each thing that is allowed but probably not meant.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Grammar Read(string path, Action<string> warn)
    {
        string text = SourceText.ReadGrammar(path);
        return JsgfStatement.IsMatch(text) ? JsgfGrammar.Parse(path, text, warn) : PhraseList.Parse(path, text, warn);
    }
}
