using System.Globalization;
using Earshot.Text;

namespace Earshot.Host.Toml;

/// <summary>
/// A table of a <see cref="TomlFile"/>. Asking for a key makes it known, so ask for every key that is allowed. A getter
/// returns null if its key is absent, and also if the value is bad, which it notes as a fault.
/// </summary>
internal sealed class TomlTable(TomlNode node, Faults faults, TomlTable? top = null)
{
    private readonly TomlNode.Members _members = (TomlNode.Members)node.Value;
    private readonly OrderedDictionary<string, string> _known = [];
    private readonly Dictionary<string, string> _expected = [];
    private readonly HashSet<string> _settings = [];
    private readonly List<string[]> _required = [];
    private readonly List<TomlTable> _inner = [];

    /// <summary>As they were written, for a table whose keys the user chooses.</summary>
    public IEnumerable<string> Keys => _members.Values.Select(member => member.Key);

    public bool Has(string key) => Find(key) is not null;

    /// <summary>The key's line, or the table's if the key is absent.</summary>
    public Place PlaceOf(string key) => (Find(key) ?? node).Place;

    /// <summary>Notes a fault at the key's line, as "cause; cure".</summary>
    public void Refuse(string key, string message) => faults.Add(PlaceOf(key), message);

    /// <summary>Notes a fault unless this key, or one of these, is there.</summary>
    public void Require(params string[] anyOf)
    {
        Allow(anyOf);
        if (!anyOf.Any(Has))
        {
            _required.Add(anyOf);
        }
    }

    /// <summary>Makes keys known without reading them.</summary>
    public void Allow(params IEnumerable<string> keys)
    {
        foreach (string key in keys)
        {
            _known.TryAdd(TomlNode.Fold(key), key);
        }
    }

    /// <summary>Exactly as written, even if empty. It is never quoted in a message.</summary>
    public string? Verbatim(string key) => Get(key, "text in double quotes", value => value as string);

    /// <summary>Without spaces around it, and not empty.</summary>
    public string? Text(string key, string expected = "text in double quotes, on one line and not empty") => Get(
        key, expected, value => (value as string)?.Trim() is [_, ..] text && !text.Any(char.IsControl) ? text : null);

    /// <summary>A file's path, which is written relative to the TOML file.</summary>
    public string? FilePath(string key) =>
        Text(key, "a path in quotes; single ones if it has a backslash") is string path && CheckPath(key, path)
            ? new FileFinder(node.Place.File).Locate(path)
            : null;

    /// <summary>Notes a fault, and returns false, if the path needs a shell to mean what it seems to.</summary>
    public bool CheckPath(string key, string path)
    {
        bool needsShell = path.StartsWith("~/", StringComparison.Ordinal);
        if (needsShell)
        {
            Refuse(key, "only a shell takes ~ for the home folder; write the whole path");
        }

        return !needsShell;
    }

    public bool? Flag(string key) => Get(key, "true or false, without quotes", value => value as bool?);

    /// <summary>For a key that takes false in place of its usual value.</summary>
    public bool IsFalse(string key) => Find(key)?.Value is false;

    public int? Integer(string key, int lowest, int highest) => Get(
        key,
        $"a whole number from {lowest} to {highest}, without quotes",
        value => value is long whole && whole >= lowest && whole <= highest ? (int?)whole : null);

    /// <summary>
    /// A whole number or a list of them, as <paramref name="convert"/> takes it; null from that is bad.
    /// </summary>
    public T? OneOrMoreIntegers<T>(string key, string expected, Func<long[], T?> convert)
        where T : struct => Get(key, expected, value => value switch
        {
            long only => convert([only]),
            List<TomlNode> items when items.All(item => item.Value is long) =>
                convert([.. items.Select(item => (long)item.Value)]),
            _ => null,
        });

    public double? Number(string key, double lowest, double highest) => Get(
        key,
        FormattableString.Invariant($"a number from {lowest} to {highest}, without quotes"),
        value => (value as double? ?? value as long?) is double x && x >= lowest && x <= highest ? (double?)x : null);

    /// <summary>One of some words, in any letter case.</summary>
    public T? Choice<T>(string key, params (string Word, T Meaning)[] choices)
        where T : struct
    {
        string expected = Spelling.Alternatives(Array.ConvertAll(choices, choice => $"\"{choice.Word}\""));
        return Get(key, expected, value => value is string word && IndexOf(word) is >= 0 and int at
            ? (T?)choices[at].Meaning
            : null);

        int IndexOf(string word) =>
            Array.FindIndex(choices, choice => TomlNode.Fold(choice.Word) == TomlNode.Fold(word.Trim()));
    }

    /// <summary>A list of one text or more, each exactly as written.</summary>
    public string[]? Texts(string key, string expected) => Get(key, expected, AsTexts);

    /// <summary>Like <see cref="Texts"/>, but one text needs no list around it.</summary>
    public string[]? OneOrMoreTexts(string key, string expected) =>
        Get<string[]>(key, expected, value => value is string text ? [text] : AsTexts(value));

    /// <summary>
    /// Like <see cref="OneOrMoreTexts"/>, but numbers, true and false will do too, and become their texts.
    /// </summary>
    public string[]? OneOrMoreScalars(string key, string expected) => Get<string[]>(key, expected, value =>
        (value as List<TomlNode>)?.ConvertAll(item => item.Value) is var items
        && (items ?? [value]) is [_, ..] all && all.TrueForAll(item => item is string or long or double or bool)
            ? [.. all.Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)!)]
            : null);

    public TomlTable? Table(string key, string expected = "a table: a [header] above its keys") =>
        Get(key, expected, value => value is TomlNode.Members ? Open(Find(key)!) : null);

    /// <summary>A list of tables, or a single one. Empty if the key is absent or bad.</summary>
    public TomlTable[] Tables(string key) => Get<TomlTable[]>(key, "a table or a list of tables", value => value switch
    {
        TomlNode.Members => [Open(Find(key)!)],
        List<TomlNode> items when items.All(item => item.Value is TomlNode.Members) => [.. items.Select(Open)],
        _ => null,
    }) ?? [];

    /// <summary>After reading: notes the keys that nobody asked for and those that are missing, at any depth.</summary>
    public void CheckKeys()
    {
        string where = node.Key.Length > 0 ? $" in {node.Key}" : "";
        foreach (TomlNode stray in _members.Keys.Where(key => !_known.ContainsKey(key)).Select(key => _members[key]))
        {
            string cure = CureIfMisplaced(stray) ?? Spelling.Advise(stray.Key, _known.Values);
            faults.Add(stray.Place, $"unknown key {stray.Key}{where}; {cure}");

            // A misspelt key is one fault, not also a missing one.
            _required.RemoveAll(anyOf => anyOf.Contains(Spelling.Nearest(stray.Key, _known.Values)));
        }

        foreach (string[] anyOf in _required)
        {
            string with = anyOf is [var key] && _expected.TryGetValue(key, out string? what) ? $", with {what}" : "";
            faults.Add(node.Place, $"key {Spelling.Alternatives(anyOf)} is missing{where}; add it{with}");
        }

        _inner.ForEach(table => table.CheckKeys());
    }

    private static string[]? AsTexts(object value) =>
        value is List<TomlNode> { Count: > 0 } items && items.All(item => item.Value is string)
            ? [.. items.Select(item => (string)item.Value)]
            : null;

    private TomlNode? Find(string key)
    {
        Allow(key);
        return _members.GetValueOrDefault(TomlNode.Fold(key));
    }

    private T? Get<T>(string key, string expected, Func<object, T?> convert)
    {
        _expected[key] = expected;
        if (typeof(T) != typeof(TomlTable) && typeof(T) != typeof(TomlTable[]))
        {
            _settings.Add(TomlNode.Fold(key));
        }

        if (Find(key) is not TomlNode member)
        {
            return default;
        }

        T? result = convert(member.Value);
        if (result is null)
        {
            faults.Add(member.Place, $"bad value for {member.Key}; {CureIfMisplaced(member) ?? $"write {expected}"}");
        }

        return result;
    }

    // In TOML, a line added at the end of the file belongs to the last table.
    private string? CureIfMisplaced(TomlNode member) =>
        top?._settings.Contains(TomlNode.Fold(member.Key)) is true ? "move it above the first table" : null;

    private TomlTable Open(TomlNode table)
    {
        _inner.Add(new TomlTable(table, faults, top ?? this));
        return _inner[^1];
    }
}
