using Earshot.Graph;
using Earshot.Pronunciation;

namespace Earshot.Compiling;

/// <summary>Words that may come before or after any phrase, and are no part of it.</summary>
internal sealed record Filler(string Text, int[] Phones)
{
    /// <summary>
    /// A filled pause holds its first sound for at least this many steps. With fewer, "um" fits the start of "unlock".
    /// </summary>
    private const int HeldSteps = 5;

    /// <summary>In nats. With less, the ends of phrases pass for fillers.</summary>
    private const double Cost = 3;

    private static readonly string[] English = ["uh", "um", "er", "please", "thanks", "thank-you"];

    /// <summary>It is a sound like "uh", and no word.</summary>
    public bool IsFilledPause => Phones.Length <= 2;

    /// <summary>Those that a lexicon has. That of another language may give these words its own phones.</summary>
    public static Filler[] Of(Lexicon lexicon) =>
        [.. from text in English from phones in lexicon.Find(text) select new Filler(text.Replace('-', ' '), phones)];

    /// <summary>
    /// A grammar with fillers as pauses at its start and its end, but for any that is a phrase of it.
    /// </summary>
    public static CompiledGrammar Surround(CompiledGrammar grammar, Filler[] fillers, BiphoneTying tying)
    {
        DecodingGraph graph = grammar.Graph;
        HmmState[][] hmms =
            [.. fillers.Where(filler => grammar.FindPhrase(filler.Text) is null).Select(filler => filler.Hmm(tying))];
        IEnumerable<Arc> arcs =
            from state in (int[])[0, graph.StateCount - 1]
            from hmm in hmms
            select new Arc(state, state, Arc.Pause, hmm.Length, PhoneGraph.CostQ8(Cost));
        HmmState[] states = [.. graph.HmmStates, .. hmms.Concat(hmms).SelectMany(own => own)];
        return grammar.With(new DecodingGraph(graph.StateCount, [.. graph.Arcs, .. arcs], states));
    }

    private HmmState[] Hmm(BiphoneTying tying)
    {
        HmmState[] states = [.. Phones.Prepend(BiphoneTying.Silence).Zip(Phones, tying.StateOf)];
        IEnumerable<HmmState> held =
            Enumerable.Repeat(states[0] with { EntryPdf = states[0].Pdf }, IsFilledPause ? HeldSteps - 1 : 0);
        return [states[0], .. held, .. states.AsSpan(1)];
    }
}
