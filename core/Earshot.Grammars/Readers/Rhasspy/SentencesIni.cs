using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Rhasspy;

/// <summary>
/// The reader of Rhasspy's <c>sentences.ini</c>, with the folders <c>intents</c> and <c>slots</c> beside it.
/// </summary>
internal sealed class SentencesIni
{
    public const string MainName = "sentences.ini";

    private readonly string _path;
    private readonly ReadingContext _context;
    private readonly List<string> _files = [];
    private readonly OrderedDictionary<string, Section> _sections = [];

    /// <summary>By the name of the section, a full stop, and their own.</summary>
    private readonly OrderedDictionary<string, Rule> _rules = [];

    private readonly OrderedDictionary<string, Rule> _slots = [];

    private SentencesIni(string path, ReadingContext context) => (_path, _context) = (path, context);

    /// <summary>It starts with a section's header.</summary>
    public static bool IsFormatOf(string text) =>
        text.Contains('[') && IniLine.Of("", text).FirstOrDefault() is { Template: null };

    /// <exception cref="InputException">With a line for each fault.</exception>
    public static RuleSet Parse(string path, string text, ReadingContext context)
    {
        var reader = new SentencesIni(path, context);
        reader.Add(path, text);
        string more = Path.Combine(Path.GetDirectoryName(path) ?? "", "intents");
        foreach (string file in Path.GetFileName(path) == MainName ? SourceText.FilesIn(more, ".ini") : [])
        {
            reader.Add(file, SourceText.ReadGrammar(file));
        }

        return reader.Finish();
    }

    private void Add(string path, string text)
    {
        _files.Add(path);
        Section? section = null;
        foreach (IniLine line in IniLine.Of(path, text))
        {
            if (line is { Name: string name, Template: null })
            {
                _sections.TryAdd(name, new Section(new Rule(name, isPublic: true, line.Place), []));
                section = _sections[name];
            }
            else if (section is null)
            {
                _context.Faults.Add(line.Place, "this line is in no section; put an [IntentName] above it");
            }
            else if (line.Name is null)
            {
                section.Sentences.Add(ParseTemplate(line.Template!, line.Place, section.Intent, section.Intent.Name));
            }
            else
            {
                Rule rule = _rules[$"{section.Intent.Name}.{line.Name}"] = new(line.Name, isPublic: false, line.Place);
                rule.Body = ParseTemplate(line.Template!, line.Place, rule, section.Intent.Name);
            }
        }
    }

    private RuleSet Finish()
    {
        // A slot's lines may name further slots.
        for (int index = 0; index < _slots.Count; index++)
        {
            ReadSlot(_slots.GetAt(index).Value);
        }

        Section[] spoken = [.. _sections.Values.Where(section => section.Sentences.Count > 0)];
        Array.ForEach(spoken, section => section.Intent.Body = Choice.Of([.. section.Sentences]));
        Rule[] intents = Array.ConvertAll(spoken, section => section.Intent);
        Rule[] others = [.. _slots.Values, .. _rules.Values];
        foreach (Reference reference in intents.Concat(others).SelectMany(rule => rule.References))
        {
            reference.Rule ??= FindRule(reference);
        }

        if (intents is [])
        {
            _context.Faults.Add(new Place(_path, 1), "no section has a sentence; write some below an [IntentName]");
        }

        _context.Faults.ThrowIfAny();
        return new RuleSet(intents, others, [.. _files])
        {
            Ignored = Recursion.Check([.. intents, .. others], _context),
        };
    }

    private Rule? FindRule(Reference reference)
    {
        if (!_rules.TryGetValue(reference.Name, out Rule? rule))
        {
            string cure = Spelling.Nearest(reference.Name, _rules.Keys) is string meant
                ? $"did you mean <{meant}>?"
                : "add a line with its name, =, and its words";
            _context.Faults.Add(reference.Place, $"the rule <{reference.Name}> is not defined; {cure}");
        }

        return rule;
    }

    /// <param name="user">The rule that it is a part of.</param>
    /// <param name="section">That of the rules that it names without one.</param>
    private Expansion ParseTemplate(string template, Place place, Rule user, string? section)
    {
        return new TemplateParser(template, place, Refer, _context).Parse();

        Expansion Refer(string name)
        {
            if (name is ['$', .. string slot])
            {
                _slots.TryAdd(slot, new Rule(slot, isPublic: false, place) { IsList = true });
            }

            user.References.Add(name.StartsWith('$')
                ? Reference.To(_slots[name[1..]])
                : new Reference(name.Contains('.') || section is null ? name : $"{section}.{name}", place));
            return user.References[^1];
        }
    }

    private void ReadSlot(Rule slot)
    {
        if (_context.IsGiven(slot.Name))
        {
            return;
        }

        var finder = new FileFinder(_path);
        string[] paths = [finder.Locate($"slots/{slot.Name}"), finder.Locate($"../slots/{slot.Name}")];
        if (Array.Find(paths, File.Exists) is string path)
        {
            _files.Add(path);
            slot.Body = Choice.Of(
            [
                .. from line in Spoken.Plain(SourceText.ReadList(path)).Split('\n').Index()
                   where !string.IsNullOrWhiteSpace(line.Item)
                   select ParseTemplate(line.Item, new Place(path, line.Index + 1), slot, section: null),
            ]);
        }
        else if (BuiltInSlots.TemplateOf(slot.Name) is string template)
        {
            slot.Body = ParseTemplate(template, slot.Place, slot, section: null);
        }
        else
        {
            _context.WarnOnce(slot.Place, $"${slot.Name} is empty, as there is no {paths[0]} and slot programs are not "
                + $"run; write that file, or give --list {slot.Name}=FILE");
        }
    }

    private sealed record Section(Rule Intent, List<Expansion> Sentences);
}
