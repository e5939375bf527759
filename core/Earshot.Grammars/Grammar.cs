using Earshot.Compiling;
using Earshot.Readers;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot;

/// <summary>
/// A grammar that is compiled with the built-in English model: JSGF, a list of phrases or keywords, Rhasspy's
/// <c>sentences.ini</c>, or Home Assistant's sentences. It never changes, and any threads may share one.
/// </summary>
public sealed class Grammar
{
    /// <summary>Stands for the file in messages about text.</summary>
    private const string Unnamed = "grammar";

    private Grammar(Func<Action<string>, Compilation> compile)
    {
        List<string> warnings = [];
        Compilation = GrammarException.Translate(() => compile(warnings.Add));
        (Warnings, Guesses) = (warnings.AsReadOnly(), Array.AsReadOnly(Compilation.Guesses));
    }

    /// <summary>For a new <see cref="Recognizer"/>, or for <see cref="Recognizer.SwitchModel"/>.</summary>
    public Model Model => Compilation.Model;

    /// <summary>A line for each thing that is allowed but probably not meant, or that was skipped.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The pronunciations that had to be guessed, as lines for one of the dictionaries.</summary>
    public IReadOnlyList<string> Guesses { get; }

    internal Compilation Compilation { get; }

    /// <summary>Reads and compiles a file. Its contents tell its format.</summary>
    /// <param name="path">The main file, or a folder of Rhasspy's or Home Assistant's files.</param>
    /// <param name="options">Null for no lists and no dictionaries.</param>
    /// <exception cref="GrammarException">A file cannot be read, or has faults.</exception>
    public static Grammar Load(string path, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Of(context => GrammarFile.ReadRules(path, context), options ?? new());
    }

    /// <summary>Compiles the text of a grammar. Files that it names are sought in the current folder.</summary>
    /// <param name="text">In any of the formats.</param>
    /// <param name="options">Null for no lists and no dictionaries.</param>
    /// <exception cref="GrammarException">It has faults.</exception>
    public static Grammar Parse(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Of(context => GrammarFile.Parse(Unnamed, SourceText.OfText(Unnamed, text), context), options ?? new());
    }

    /// <summary>
    /// The same grammar with other items for a rule or list. Its warnings and guesses are only those of the new items.
    /// </summary>
    /// <param name="name">In any letter case.</param>
    /// <param name="items">With none, the phrases that need one are not heard.</param>
    /// <exception cref="GrammarException">There is no such rule, or the items are bad or too many.</exception>
    public Grammar WithList(string name, IEnumerable<ListItem> items)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new Grammar(warn => Compilation.WithList(name, Check(items), warn));
    }

    private static Grammar Of(Func<ReadingContext, RuleSet> read, GrammarOptions options) => new(warn => Compilation.Of(
        read,
        options.Lists.ToDictionary(list => list.Key, IReadOnlyList<ListItem> (list) => Check(list.Value)),
        AcousticSource.English(options.Dictionaries),
        warn));

    private static ListItem[] Check(IEnumerable<ListItem> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        ListItem[] all = [.. items];
        return Array.Exists(all, item => item is null)
            ? throw new ArgumentException("An item is null.", nameof(items))
            : all;
    }
}
