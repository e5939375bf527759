using System.Diagnostics;
using Earshot.Text;
using Tomlyn.Syntax;

namespace Earshot.Host.Toml;

/// <summary>
/// Turns headers, dotted keys and inline tables into one tree of nodes. Tomlyn's own model does that too, but it tells
/// keys apart by their case, and its message about a repeated key quotes the value, which may be a password.
/// </summary>
internal sealed class TomlTree
{
    private const string KeepOne = "keep one of the two";

    private readonly HashSet<TomlNode.Members> _headed = [];
    private readonly string _file;
    private readonly Faults _faults;

    private TomlTree(string file, Faults faults)
    {
        _file = file;
        _faults = faults;
    }

    /// <summary>The top table of a document from <see cref="TomlSyntax"/>.</summary>
    public static TomlNode Build(DocumentSyntax document, string file, Faults faults)
    {
        var tree = new TomlTree(file, faults);
        TomlNode.Members top = tree.Fill([], document.KeyValues);
        foreach (TableSyntaxBase section in document.Tables)
        {
            tree.Fill(tree.Open(top, section), section.Items);
        }

        return new TomlNode("", new Place(file, 1), top);
    }

    private static string[] Parts(KeySyntax key) =>
        [
            .. key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key)
                .Select(part => part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part!).Value!),
        ];

    private TomlNode.Members Open(TomlNode.Members top, TableSyntaxBase section)
    {
        string[] path = Parts(section.Name!);
        TomlNode.Members parent = Descend(top, path[..^1], PlaceOf(section.Name!)), fresh = [];
        var header = new TomlNode(path[^1], PlaceOf(section.Name!), fresh);
        switch (section, parent.GetValueOrDefault(TomlNode.Fold(header.Key))?.Value)
        {
            case (TableArraySyntax, List<TomlNode> items):
                items.Add(header);
                return fresh;
            case (TableArraySyntax, _):
                Add(parent, header with { Value = new List<TomlNode> { header } });
                return fresh;
            case (_, TomlNode.Members implied) when _headed.Add(implied):
                return implied;
            default:
                Add(parent, header, $"{KeepOne}, or write each in [[double brackets]] if it may be repeated");
                _headed.Add(fresh);
                return fresh;
        }
    }

    private TomlNode.Members Fill(TomlNode.Members table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] path = Parts(pair.Key!);
            Place place = PlaceOf(pair.Key!);
            Add(Descend(table, path[..^1], place), Node(path[^1], place, pair.Value!));
        }

        return table;
    }

    private TomlNode.Members Descend(TomlNode.Members table, string[] path, Place place)
    {
        foreach (string key in path)
        {
            object? value = table.GetValueOrDefault(TomlNode.Fold(key))?.Value;
            if ((value is List<TomlNode> and [.., var last] ? last.Value : value) is not TomlNode.Members inner)
            {
                inner = [];
                Add(table, new TomlNode(key, place, inner));
            }

            table = inner;
        }

        return table;
    }

    private void Add(TomlNode.Members table, TomlNode node, string cure = KeepOne)
    {
        if (!table.TryAdd(TomlNode.Fold(node.Key), node))
        {
            int first = table[TomlNode.Fold(node.Key)].Place.Line;
            _faults.Add(node.Place, $"{node.Key} is already given on line {first}; {cure}");
        }
    }

    private TomlNode Node(string key, Place place, ValueSyntax value) => new(key, place, value switch
    {
        StringValueSyntax text => text.Value!,
        IntegerValueSyntax integer => integer.Value,
        FloatValueSyntax number => number.Value,
        BooleanValueSyntax flag => flag.Value,
        DateTimeValueSyntax date => date.Value,
        ArraySyntax list => list.Items.Select(item => Node(key, PlaceOf(item.Value!), item.Value!)).ToList(),
        InlineTableSyntax table => Fill([], table.Items.Select(item => item.KeyValue!)),
        _ => throw new UnreachableException(),
    });

    private Place PlaceOf(SyntaxNode syntax) => new(_file, syntax.Span.Start.Line);
}
