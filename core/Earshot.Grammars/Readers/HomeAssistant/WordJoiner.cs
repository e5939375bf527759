using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.HomeAssistant;

/// <summary>
/// The step from a template, which chooses between runs of letters, to rules over words. The template becomes an
/// automaton of such runs. Each of its nodes is then a rule for each unfinished word with which it can be reached.
/// </summary>
/// <param name="findRule">Gives the template of an expansion rule, or null if there is none.</param>
/// <param name="findList">Gives what a list in braces stands for.</param>
internal sealed class WordJoiner(
    Func<Template, Template?> findRule, Func<Template, Expansion> findList, ReadingContext context)
{
    /// <summary>The orders of more parts take too many states.</summary>
    private const int MostPermuted = 8;

    private readonly Dictionary<Node, Dictionary<string, Rule>> _states = [];
    private readonly Queue<(Node Node, string Begun, Rule Rule)> _unwritten = [];
    private int _size;

    /// <exception cref="InputException">
    /// A rule leads back to itself, or all that has been joined is too large.
    /// </exception>
    public Expansion Join(Template template, Expansion? betweenWords = null)
    {
        Node end = new(template.Place) { Text = " " };
        Expansion start = StateOf(Link(template, end, depth: 0), begun: "");
        while (_unwritten.TryDequeue(out (Node Node, string Begun, Rule Rule) state))
        {
            state.Rule.Body = Write(state.Node, state.Begun, betweenWords ?? Expansion.Null);
        }

        _states.Clear();
        return start;
    }

    private Node Link(Template part, Node next, int depth)
    {
        Grow(part.Place);
        if (depth > 4 * Limits.Nesting)
        {
            throw new InputException(
                $"{part.Place}: this rule leads back to itself, or nests too deeply; write it out");
        }

        Node Inner(Template inner, Node after) => Link(inner, after, depth + 1);

        return part.Kind switch
        {
            TemplateKind.Text => new(part.Place) { Text = part.Text, Next = [next] },
            TemplateKind.List => new(part.Place) { List = findList(part), Next = [next] },
            TemplateKind.Rule => findRule(part) is Template rule ? Inner(rule, next) : new(part.Place) { Next = [] },
            TemplateKind.Sequence => Enumerable.Reverse(part.Parts).Aggregate(next, (after, own) => Inner(own, after)),
            TemplateKind.Alternatives =>
                new(part.Place) { Next = Array.ConvertAll(part.Parts, own => Inner(own, next)) },
            _ => Permute(part, next, Inner),
        };
    }

    /// <summary>A node for each set of parts that is still to be said, with a blank before it.</summary>
    private static Node Permute(Template group, Node next, Func<Template, Node, Node> link)
    {
        if (group.Parts.Length > MostPermuted)
        {
            throw new InputException($"{group.Place}: parts in any order pass the limit of {MostPermuted}; use fewer");
        }

        var nodes = new Node[1 << group.Parts.Length];
        for (int left = 0; left < nodes.Length; left++)
        {
            IEnumerable<Node> firsts = Enumerable.Range(0, group.Parts.Length)
                .Where(part => (left >> part & 1) == 1)
                .Select(part => link(group.Parts[part], nodes[left ^ 1 << part]));
            nodes[left] = new(group.Place) { Text = " ", Next = left == 0 ? [next] : [.. firsts] };
        }

        return nodes[^1];
    }

    private Expansion Write(Node node, string begun, Expansion betweenWords)
    {
        string text = begun + (node.List is null ? node.Text : " ");
        int end = text.Length > Limits.NameLength && !text.Contains(' ') ? text.Length : text.LastIndexOf(' ') + 1;
        Expansion words = context.Say(text[..end], node.Place);
        Expansion[] items =
            [.. words is Sequence row ? row.Items : [words], .. node.List is null ? [] : new[] { node.List }];
        return Sequence.Of(
        [
            .. items.SelectMany(item => (Expansion[])[betweenWords, item]),
            node.Next is null
                ? Expansion.Null
                : Choice.Of(Array.ConvertAll(node.Next, next => StateOf(next, text[end..]))),
        ]);
    }

    private Reference StateOf(Node node, string begun)
    {
        _states.TryAdd(node, []);
        if (!_states[node].TryGetValue(begun, out Rule? rule))
        {
            Grow(node.Place);
            _states[node][begun] = rule = new Rule("", isPublic: false, node.Place);
            _unwritten.Enqueue((node, begun, rule));
        }

        return Reference.To(rule);
    }

    private void Grow(Place place) =>
        _size = _size < Limits.Arcs ? _size + 1 : throw Automata.GrammarBuilder.TooLarge(place);

    private sealed class Node(Place place)
    {
        public Place Place => place;

        public string Text { get; init; } = "";

        /// <summary>It ends any word that has begun.</summary>
        public Expansion? List { get; init; }

        /// <summary>Any of them follows. Null at the end.</summary>
        public Node[]? Next { get; init; }
    }
}
