using Earshot.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Earshot.Readers.HomeAssistant;

/// <summary>The tree of a YAML document, from YamlDotNet's events, with limits on its depth and its aliases.</summary>
internal sealed class YamlReader
{
    private const string MergeKey = "<<";

    private readonly Dictionary<string, YamlNode> _anchors = [];
    private readonly string _path;
    private readonly Parser _parser;

    private YamlReader(string path, string text) => (_path, _parser) = (path, new Parser(new StringReader(text)));

    private Place Here => new(_path, (int)(_parser.Current?.Start.Line ?? 1));

    /// <summary>An empty document gives an empty mapping.</summary>
    /// <exception cref="InputException">It is no YAML, or passes a limit.</exception>
    public static YamlNode Read(string path, string text)
    {
        var reader = new YamlReader(path, Spoken.Plain(text).Replace('\u00A0', ' '));
        try
        {
            return reader.ReadDocuments();
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            (Place place, string cause) = fault is YamlException known
                ? (new Place(path, (int)known.Start.Line), $" ({Printable.Of(known.Message.TrimEnd('.'))})")
                : (reader.Here, "");
            throw new InputException(
                $"{place}: this is not valid YAML{cause}; indent with spaces, and put each sentence in quotes", fault);
        }
    }

    private YamlNode ReadDocuments()
    {
        var all = new YamlNode(new Place(_path, 1)) { Members = [] };
        _parser.Consume<StreamStart>();
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            all = ReadNode(depth: 0) is { Members: not null } document ? all.Merge(document) : all;
            _parser.Consume<DocumentEnd>();
        }

        return all;
    }

    private YamlNode ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return _anchors.GetValueOrDefault(alias.Value.Value) ?? throw new InputException(
                $"{new Place(_path, (int)alias.Start.Line)}: *{alias.Value} has no anchor; define it above with &");
        }

        NodeEvent start = _parser.Consume<NodeEvent>();
        var place = new Place(_path, (int)start.Start.Line);
        YamlNode node = depth > Limits.Nesting ? throw TooLarge(place) : start switch
        {
            Scalar scalar => new(place) { Text = scalar.Value, IsPlain = scalar.Style == ScalarStyle.Plain },
            SequenceStart => new(place) { Items = ReadItems(depth + 1) },
            _ => new(place) { Members = ReadMembers(depth + 1) },
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor.Value] = node;
        }

        return node.Size <= Limits.Arcs && node.Depth <= Limits.Nesting ? node : throw TooLarge(place);
    }

    private List<YamlNode> ReadItems(int depth)
    {
        List<YamlNode> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth));
        }

        return items;
    }

    private OrderedDictionary<string, YamlNode> ReadMembers(int depth)
    {
        OrderedDictionary<string, YamlNode> members = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            (YamlNode key, YamlNode value) = (ReadNode(depth), ReadNode(depth));
            if (key is not { Text: MergeKey, IsPlain: true })
            {
                members[key.Text ?? ""] = value;
                continue;
            }

            foreach (YamlNode source in value.Items ?? [value])
            {
                foreach ((string name, YamlNode member) in source.Members ?? [])
                {
                    members.TryAdd(name, member);
                }
            }
        }

        return members;
    }

    private static InputException TooLarge(Place place) => new(
        $"{place}: the YAML passes the limit of {Limits.Nesting} levels or {Limits.Arcs:N0} nodes; make it smaller");
}
