using Earshot.Automata;
using Earshot.Checks;
using Earshot.LetterToSound;
using Earshot.Pronunciation;
using Earshot.Readers;
using Earshot.Readers.Lists;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Compiling;

/// <summary>
/// A grammar and its lists, compiled, with all that is needed to compile them again with another list. It never
/// changes.
/// </summary>
internal sealed class Compilation
{
    public const string WakeIntent = "wake";

    private readonly AcousticSource _source;
    private readonly Pronouncer _pronouncer;
    private readonly RuleSet _rules;
    private readonly Dictionary<string, Expansion> _lists;
    private readonly Pronounced _pronounced;

    /// <param name="earlier">If it is given, little has changed, and the slow checks are not repeated.</param>
    private Compilation(
        AcousticSource source,
        Pronouncer pronouncer,
        RuleSet rules,
        Dictionary<string, Expansion> lists,
        Action<string> warn,
        Pronounced? earlier)
    {
        (_source, _pronouncer, _rules, _lists) = (source, pronouncer, rules, lists);
        FiniteStateGrammar grammar = rules.Expand(lists, earlier is null ? warn : _ => { });
        _pronounced = pronouncer.Pronounce(grammar, earlier);
        (Guesses, ListSlots) = ([.. pronouncer.Describe(grammar, _pronounced)], grammar.ListSlots);
        PronunciationModel.ReleaseEnglish();
        Model model =
            InputException.Guard(rules.Intents[0].Place.File, () => source.Compile(grammar, _pronounced.Phones));
        Model = rules.IsSpotted && model.CanStream
            ? model.With(grammar: model.Grammar.With(model.Graph, isSpotted: true, initialIntents: null))
            : model;
        foreach (string warning in earlier is null ? Check(grammar) : [])
        {
            warn(warning);
        }
    }

    public Model Model { get; }

    /// <summary>Lines of a dictionary, for the words that were guessed this time.</summary>
    public string[] Guesses { get; }

    /// <inheritdoc cref="FiniteStateGrammar.ListSlots"/>
    public string[] ListSlots { get; }

    /// <summary>Those that the grammar was read from.</summary>
    public string[] Files => _rules.Files;

    /// <param name="read">Reads the grammar.</param>
    /// <param name="lists">Their items, by their names in any letter case.</param>
    /// <param name="warn">Gets a line for each thing that is allowed but probably not meant.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Compilation Of(
        Func<ReadingContext, RuleSet> read,
        IReadOnlyDictionary<string, IReadOnlyList<ListItem>> lists,
        AcousticSource source,
        Action<string> warn)
    {
        var pronouncer = new Pronouncer(source.Lexicon);
        var context = new ReadingContext(warn) { GivenLists = [.. lists.Keys], CanSay = pronouncer.CanSay };
        RuleSet rules = read(context);
        Dictionary<string, Expansion> bodies = [];
        foreach ((string name, IReadOnlyList<ListItem> items) in lists)
        {
            bodies[rules.ListNamed(name)] = ItemList.Expand(name, items, context);
        }

        return new Compilation(source, pronouncer, rules, bodies, warn, earlier: null);
    }

    /// <summary>The same from files.</summary>
    /// <param name="lists">The path of each list's file, by its name.</param>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static Compilation Load(
        string path, IReadOnlyDictionary<string, string> lists, AcousticSource source, Action<string> warn) => Of(
        context => GrammarFile.ReadRules(path, context),
        lists.ToDictionary(list => list.Key, IReadOnlyList<ListItem> (list) => ListFile.Read(list.Value)),
        source,
        warn);

    /// <inheritdoc cref="RuleSet.ListNamed"/>
    public string ListNamed(string name) => _rules.ListNamed(name);

    public bool HasList(string name) => _rules.FindList(name) is not null;

    /// <inheritdoc cref="RuleSet.ExplainNoList"/>
    public string ExplainNoList(string name) => _rules.ExplainNoList(name);

    /// <summary>
    /// The same with a phrase as the intent "wake". Null if it has that phrase or that intent already.
    /// </summary>
    /// <exception cref="InputException">A word cannot be said.</exception>
    public Compilation? WithWakePhrase(string phrase)
    {
        string[] words = Spoken.Words(phrase);
        if (words is [] || Model.Grammar.FindPhrase(string.Join(' ', words)) is not null
            || Array.Exists(_rules.Intents, rule => rule.Name.Equals(WakeIntent, StringComparison.OrdinalIgnoreCase)))
        {
            return null;
        }

        var place = new Place("the wake phrase", 1);
        Rule[] intents = [.. _rules.Intents, new(WakeIntent, isPublic: true, place) { Body = Word.Row(words, place) }];
        return new Compilation(_source, _pronouncer, _rules with { Intents = intents }, _lists, _ => { }, _pronounced);
    }

    /// <exception cref="InputException">There is no such list, or the items are bad or too many.</exception>
    public Compilation WithList(string name, IReadOnlyList<ListItem> items, Action<string> warn)
    {
        var context = new ReadingContext(warn) { CanSay = _pronouncer.CanSay };
        Dictionary<string, Expansion> lists = new(_lists) { [ListNamed(name)] = ItemList.Expand(name, items, context) };
        return new Compilation(_source, _pronouncer, _rules, lists, warn, _pronounced);
    }

    private IEnumerable<string> Check(FiniteStateGrammar grammar) =>
    [
        .. _source.Lexicon.BadLines.Take(Faults.Limit).Select(line => $"{line.Place}: {line.Fault}"),
        .. _pronouncer.IsEnglish ? ForeignLanguage.Find(grammar, _rules.Language, _source.Lexicon, _pronounced) : [],
        .. _rules.IsSpotted && !Model.CanStream
            ? [$"{_rules.Intents[0].Place}: this acoustic model hears keywords only alone; use a network to spot them"]
            : (string[])[],
        .. SoundAlikes.Find(grammar, _pronounced.Phones),
        .. _source.Warn(grammar, _pronounced.Phones),
    ];
}
