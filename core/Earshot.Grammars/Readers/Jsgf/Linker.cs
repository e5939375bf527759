using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Jsgf;

/// <summary>The linker, which resolves each rule reference, and reads the files that this takes, each once.</summary>
/// <param name="parse">Reads the file at a path.</param>
internal sealed class Linker(Func<string, RuleFile> parse, ReadingContext context)
{
    private static readonly string[] Extensions = [".gram", ".jsgf"];

    /// <summary>By full path, the main one first.</summary>
    private readonly OrderedDictionary<string, RuleFile> _files = [];

    private readonly Faults _faults = context.Faults;

    /// <summary>Those that no file defines.</summary>
    private readonly List<Rule> _givenLists = [];

    /// <summary>The rules of all files.</summary>
    public List<Rule> Link(RuleFile main)
    {
        _files.Add(Path.GetFullPath(main.Path), main);
        for (int index = 0; index < _files.Count; index++)
        {
            LinkFile(_files.GetAt(index).Value);
        }

        return [.. _files.Values.SelectMany(file => file.Rules.Values), .. _givenLists];
    }

    /// <summary>"com.acme.polite.please" is the rule "please" of the grammar "com.acme.polite".</summary>
    private static (string Before, string Last) SplitAtLastDot(string name) =>
        name.LastIndexOf('.') is >= 0 and int dot ? (name[..dot], name[(dot + 1)..]) : ("", name);

    private static bool Names(string written, string grammar) =>
        written == grammar || written == SplitAtLastDot(grammar).Last;

    private void LinkFile(RuleFile file)
    {
        List<Import> imports = [.. file.Imports.DistinctBy(import => import.Name).Select(import => Open(import, file))];

        // A name is looked up, and if need be reported, only where it is first used.
        Dictionary<string, Rule?> known = file.Rules.ToDictionary(rule => rule.Key, Rule? (rule) => rule.Value);
        foreach (Reference reference in file.Rules.Values.SelectMany(rule => rule.References))
        {
            if (!known.TryGetValue(reference.Name, out Rule? rule))
            {
                rule = known[reference.Name] = reference.Name.Contains('.')
                    ? FindQualified(reference, file, imports)
                    : FindImported(reference, file, imports);
            }

            reference.Rule = rule;
        }
    }

    private Import Open(Reference import, RuleFile importer)
    {
        (string grammar, string rule) = SplitAtLastDot(import.Name);
        if (grammar.Length == 0)
        {
            _faults.Add(
                import.Place, $"an import names a grammar and a rule; write <{rule}.*> for all rules of {rule}");
            return new Import(rule, "*", null);
        }

        RuleFile? file = Load(grammar, importer, import.Place);
        bool found = file is not null && (rule == "*" || FindPublic(rule, file, import.Place) is not null);
        return new Import(grammar, rule, found ? file : null);
    }

    private Rule? FindImported(Reference reference, RuleFile file, List<Import> imports)
    {
        string name = reference.Name;
        Import[] offers = [.. imports.Where(import => import.Rule == "*" || import.Rule == name)];
        (string Grammar, Rule Rule)[] found = [.. offers
            .Where(import => import.File?.Rules.ContainsKey(name) == true)
            .Select(import => (import.Grammar, Rule: import.File!.Rules[name]))
            .DistinctBy(offer => offer.Rule)];
        (string Grammar, Rule Rule)[] usable = Array.FindAll(found, offer => offer.Rule.IsPublic);
        if (usable is [var only])
        {
            return only.Rule;
        }

        if (usable.Length == 0 && context.IsGiven(name))
        {
            _givenLists.Add(new Rule(name, isPublic: false, reference.Place) { IsList = true });
            return _givenLists[^1];
        }

        if (usable.Length > 1)
        {
            string choices = Spelling.Alternatives([.. usable.Select(offer => $"<{offer.Grammar}.{name}>")]);
            _faults.Add(reference.Place, $"<{name}> is imported from several grammars; write {choices}");
        }
        else if (found.Length > 0)
        {
            AddPrivate(found[0].Rule, reference.Place);
        }
        else if (Array.TrueForAll(offers, import => import.File is not null))
        {
            // Otherwise a failed import explains it, and has been reported.
            string[] known = [.. file.Rules.Keys, .. imports.SelectMany(import => import.Names)];
            AddUndefined(name, reference.Place, "", known);
        }

        return null;
    }

    /// <summary>A name with its grammar's needs no import.</summary>
    private Rule? FindQualified(Reference reference, RuleFile file, List<Import> imports)
    {
        (string grammar, string name) = SplitAtLastDot(reference.Name);
        Import[] named = [.. imports.Where(import => Names(grammar, import.Grammar))];
        RuleFile? home = Names(grammar, file.Name) ? file
            : named.Length == 0 ? Load(grammar, file, reference.Place)
            : (Array.Find(named, import => import.File?.Rules.ContainsKey(name) == true) ?? named[0]).File;
        if (home == file && file.Rules.TryGetValue(name, out Rule? own))
        {
            return own;
        }

        return home is null ? null : FindPublic(name, home, reference.Place);
    }

    private Rule? FindPublic(string name, RuleFile file, Place place)
    {
        if (!file.Rules.TryGetValue(name, out Rule? rule))
        {
            AddUndefined(name, place, $" in {file.Path}", [.. file.Rules.Keys]);
        }
        else if (!rule.IsPublic)
        {
            AddPrivate(rule, place);
        }

        return rule is { IsPublic: true } ? rule : null;
    }

    private void AddPrivate(Rule rule, Place place) =>
        _faults.Add(place, $"{rule} is private to its grammar; write public before it at {rule.Place}");

    private void AddUndefined(string name, Place place, string where, string[] known)
    {
        string cure = Spelling.Nearest(name, [.. known, "NULL", "VOID"]) is string meant
            ? $"did you mean <{meant}>?"
            : $"add <{name}> = its words; or give --list {name}=FILE";
        _faults.Add(place, $"<{name}> is not defined{where}; {cure}");
    }

    /// <summary>Looks beside the importer and the main file, with the package as folders, dots or nothing.</summary>
    private RuleFile? Load(string grammar, RuleFile importer, Place place)
    {
        string[] stems = [grammar.Replace('.', Path.DirectorySeparatorChar), grammar, SplitAtLastDot(grammar).Last];
        string[] paths =
        [
            .. from stem in stems
               from neighbour in new[] { importer, _files.GetAt(0).Value }
               from extension in Extensions
               select Path.Join(Path.GetDirectoryName(neighbour.Path), stem + extension),
        ];
        if (Array.Find(paths, File.Exists) is not string path)
        {
            _faults.Add(place, $"the grammar {grammar} is not found; put it in {paths[0]}");
            return null;
        }

        string key = Path.GetFullPath(path);
        return _files.TryGetValue(key, out RuleFile? known) ? known : _files[key] = parse(path);
    }

    /// <param name="Grammar">As written.</param>
    /// <param name="Rule">A name or a star.</param>
    /// <param name="File">Null if the import has failed.</param>
    private sealed record Import(string Grammar, string Rule, RuleFile? File)
    {
        public IEnumerable<string> Names => Rule != "*"
            ? [Rule]
            : File?.Rules.Values.Where(rule => rule.IsPublic).Select(rule => rule.Name) ?? [];
    }
}
