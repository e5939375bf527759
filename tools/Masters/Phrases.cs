using Earshot.Automata;
using Earshot.Semantics;

namespace Earshot.Tools.Masters;

/// <summary>A master's grammar and its semantics. Words are indices into its vocabulary.</summary>
/// <param name="Semantics">Null if each phrase is its own intent.</param>
internal sealed record Phrases(WordAcceptor Acceptor, SemanticGraph? Semantics)
{
    /// <summary>Some phrase is longer than one word.</summary>
    public bool HasSeveralWords => Acceptor.Arcs[^1].From > 0;

    /// <summary>Exactly these transcripts, as a tree.</summary>
    public static Phrases Listing(IEnumerable<string[]> transcripts, string[] vocabulary)
    {
        Dictionary<(int From, int Word), int> branches = [];
        List<float> endCosts = [float.PositiveInfinity];
        foreach (string[] transcript in transcripts)
        {
            int state = 0;
            foreach (int word in transcript.Select(word => Array.IndexOf(vocabulary, word)))
            {
                if (branches.TryAdd((state, word), endCosts.Count))
                {
                    endCosts.Add(float.PositiveInfinity);
                }

                state = branches[(state, word)];
            }

            endCosts[state] = 0;
        }

        IEnumerable<WordArc> arcs = branches.Select(each => new WordArc(each.Key.From, each.Value, each.Key.Word));
        return new Phrases(new WordAcceptor([.. arcs.OrderBy(arc => (arc.From, arc.Word))], [.. endCosts]), null);
    }

    /// <summary>Checks what a graph relies on.</summary>
    public void Check(int wordCount)
    {
        Require.That(Acceptor.Arcs is [{ From: 0 }, ..] && Acceptor.EndCosts.All(cost => cost >= 0), "grammar");
        foreach (WordArc arc in Acceptor.Arcs)
        {
            Require.Within(arc.From, 0, Acceptor.StateCount - 1, "grammar arc");
            Require.Within(arc.To, 1, Acceptor.StateCount - 1, "grammar arc");
            Require.Within(arc.Word, 0, wordCount - 1, "grammar arc");
            Require.That(arc.Cost >= 0, "grammar arc");
        }
    }
}
