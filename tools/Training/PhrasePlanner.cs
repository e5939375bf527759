using Earshot.Automata;
using Earshot.Graph;
using Earshot.Semantics;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Training;

/// <summary>The choice of a trained model's grammar: what may be said with the recorded words.</summary>
internal static class PhrasePlanner
{
    /// <summary>
    /// A folder's name is a command as it stands, whereas a table's transcripts are examples of how words may follow
    /// each other. Null if the recordings are no such list of phrases.
    /// </summary>
    public static Phrases? FromFolders(Clip[] clips, Topology topology)
    {
        ManifestRow[] several = [.. clips.Select(clip => clip.Row).Where(row => row.Words.Length > 1)];
        return several.Length > 0 && several.All(row => row.Origin is null)
            ? Phrases.Listing(clips.Select(clip => clip.Row.Words), topology.Words)
            : null;
    }

    /// <param name="path">The grammar's file, for messages.</param>
    /// <param name="topology">The recorded words.</param>
    /// <param name="warn">Is told of recorded words that the grammar lacks.</param>
    public static Phrases FromGrammar(string path, FiniteStateGrammar grammar, Topology topology, Action<string> warn)
    {
        int[] indices = Array.ConvertAll(grammar.Words, word => Array.IndexOf(topology.Words, word));
        string[] faults =
        [
            .. from word in Enumerable.Range(0, indices.Length)
               where indices[word] < 0
               select $"{grammar.Origins[word]}: \"{grammar.Words[word]}\" is in no recording; record or remove it",
        ];
        if (faults.Length > 0)
        {
            throw new InputException(string.Join('\n', faults));
        }

        WordAcceptor acceptor = grammar.Acceptor with
        {
            Arcs = Array.ConvertAll(grammar.Acceptor.Arcs, arc => arc with { Word = indices[arc.Word] }),
        };
        if (topology.HmmStateCountOf(acceptor) is > DecodingGraph.MaxHmmStates and long count)
        {
            throw new InputException(
                $"{path}: its phrases take {count} nodes, and a model can have {DecodingGraph.MaxHmmStates}; "
                + "allow fewer");
        }

        if (topology.Words.Except(grammar.Words).ToArray() is [_, ..] unused)
        {
            warn($"{path}: recorded words that it lacks are never given as commands: {string.Join(", ", unused)}");
        }

        return new(acceptor, grammar.Semantics is SemanticGraph semantics ? Renumber(semantics, indices) : null);
    }

    private static SemanticGraph Renumber(SemanticGraph semantics, int[] indices) => new(
        semantics.StateCount,
        Array.ConvertAll(
            semantics.Arcs, step => step.Kind == ArcKind.Word ? step with { Label = indices[step.Label] } : step),
        semantics.Names,
        semantics.Values);
}
