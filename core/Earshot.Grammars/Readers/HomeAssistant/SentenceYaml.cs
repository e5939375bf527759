using System.Text.RegularExpressions;
using Earshot.Orthography;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.HomeAssistant;

/// <summary>The reader of Home Assistant's sentence files: intents, lists, expansion rules and skip words.</summary>
internal sealed partial class SentenceYaml
{
    /// <summary>It holds what the files beside it share.</summary>
    private const string CommonName = "_common.yaml";

    private readonly YamlNode _top;
    private readonly ReadingContext _context;
    private readonly List<Rule> _lists = [];
    private readonly WordJoiner _sentences, _values;

    /// <summary>The block of sentences that is being read, and its lists.</summary>
    private (YamlNode Node, SlotLists Lists)? _block;

    private SentenceYaml(YamlNode top, ReadingContext context)
    {
        (_top, _context) = (top, context);
        _sentences = new WordJoiner(FindRule, list => _block!.Value.Lists.Find(list), context);
        _values = new WordJoiner(FindRule, SkipInnerList, context);
    }

    /// <summary>
    /// A key of such a file with another after it. A list of phrases may have one such line as its title.
    /// </summary>
    [GeneratedRegex("""
        \b(language|intents|conversation|data|lists|expansion_rules)["']?:[\s\S]*?
        \b(intents|data|sentences|values|range|wildcard)["']?:
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Keys { get; }

    public static bool IsFormatOf(string text) => text.Contains(':') && Keys.IsMatch(text);

    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet Parse(string path, string text, ReadingContext context)
    {
        YamlNode own = YamlReader.Read(path, text);
        string common = Path.Combine(Path.GetDirectoryName(path) ?? "", CommonName);
        return Path.GetFileName(path) != CommonName && File.Exists(common)
            ? new SentenceYaml(Load(common).Merge(own), context).Read([path, common])
            : new SentenceYaml(own, context).Read([path]);
    }

    /// <summary>All the files of a folder as one grammar.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet ReadFolder(string folder, ReadingContext context) =>
        SourceText.FilesIn(folder, ".yaml", ".yml") is [_, ..] files
            ? new SentenceYaml(files.Select(Load).Aggregate((all, next) => all.Merge(next)), context).Read(files)
            : throw new InputException(
                $"{Printable.Of(folder)}: this is a folder, with no sentences.ini or .yaml files; name a grammar");

    private static YamlNode Load(string path) => YamlReader.Read(path, SourceText.ReadGrammar(path));

    private RuleSet Read(string[] files)
    {
        // A skip word may stand anywhere. One of several words would make the graph many times as large there.
        Expansion[] skips =
            [.. _top.Sequence("skip_words").Select(word => _context.Say(word.Text ?? "", word.Place))];
        Expansion atEnds = AnyNumberOf(skips), inside = AnyNumberOf(Array.FindAll(skips, skip => skip is Word));
        OrderedDictionary<string, Rule> intents = [];
        foreach ((string key, YamlNode intent) in (_top["conversation"] ?? _top).Mapping("intents", _context.Faults))
        {
            // In configuration.yaml, an intent is just its sentences.
            List<YamlNode> blocks = intent.Members is null
                ? [new(intent.Place) { Members = new() { ["sentences"] = intent } }]
                : intent.Sequence("data") is [_, ..] data ? data : [intent];
            var rule = new Rule(TextNormalizer.Respace(key), isPublic: true, intent.Place);
            rule.Body = Sequence.Of(atEnds, Choice.Of([.. blocks.Select(block => ReadBlock(block, inside))]), atEnds);
            intents[rule.Name] = rule;
        }

        if (intents.Count == 0)
        {
            _context.Faults.Add(new Place(files[0], 1), "this sentence file has no intents; add them under intents:");
        }

        _context.Faults.ThrowIfAny();
        return new RuleSet([.. intents.Values], [.. _lists], files) { Language = _top["language"]?.Text };
    }

    private static Expansion AnyNumberOf(Expansion[] items) =>
        items is [] ? Expansion.Null : Choice.Optional(new Repetition(Choice.Of(items)));

    private Expansion ReadBlock(YamlNode block, Expansion betweenWords)
    {
        if (block["sentences"] is null)
        {
            _context.Faults.Add(block.Place, "the key sentences is missing; write data:, and below it - sentences:");
        }

        var filter = new ContextFilter(block);
        var lists = new SlotLists(name => Find("lists", name), filter, value => _values.Join(value), _context);
        _block = (block, lists);
        Expansion sentences = Choice.Of(
        [
            .. block.Sequence("sentences")
                .Select(sentence => _sentences.Join(Template.Parse(sentence, _context.Faults), betweenWords)),
        ]);
        _lists.AddRange(lists.Rules);
        foreach (string key in filter.Unchecked)
        {
            _context.WarnOnce(block.Place, $"the context \"{key}\" is not known here, so it is not checked");
        }

        if (block["required_keywords"] is YamlNode keywords)
        {
            _context.WarnOnce(keywords.Place, "required_keywords is skipped, so the sentences count without them");
        }

        IEnumerable<Expansion> fixedSlots =
            from slot in block.Mapping("slots", _context.Faults)
            where !slot.Value.IsNull
            select new Tagged(new Constant(slot.Value.Value), TextNormalizer.Respace(slot.Key), slot.Value.Place);
        return Sequence.Of([sentences, .. fixedSlots]);
    }

    /// <summary>A block's own definition hides the file's.</summary>
    private YamlNode? Find(string table, string name) =>
        _block!.Value.Node.Mapping(table, _context.Faults).GetValueOrDefault(name)
        ?? _top.Mapping(table, _context.Faults).GetValueOrDefault(name);

    private Template? FindRule(Template reference)
    {
        if (Find("expansion_rules", reference.Text) is YamlNode rule)
        {
            return Template.Parse(rule, _context.Faults);
        }

        _context.WarnOnce(
            reference.Place,
            $"<{reference.Text}> is not defined here, so what needs it is skipped; add it under expansion_rules");
        return null;
    }

    private Expansion SkipInnerList(Template list)
    {
        _context.WarnOnce(list.Place, $"{{{list.Text}}} is inside another list's value, which is skipped");
        return Expansion.Void;
    }
}
