using Earshot.Automata;
using Earshot.Compiling;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Compiling;

/// <summary>The compiler of a grammar and a phone model into a model, behind the bridge's front end.</summary>
internal sealed record Compiler(MixtureImport Import, Bridge Bridge)
{
    /// <summary>
    /// Frames overlap, so their costs count the same evidence many times. This turns them into log odds.
    /// </summary>
    private const double AcousticScale = 0.15;

    /// <summary>In nats. Narrower is faster, and drops phrases that start badly.</summary>
    private const double Beam = 120;

    /// <summary>Scoring every frame takes nearly twice the time, and is no more accurate.</summary>
    private const int FrameStep = 2;

    /// <param name="pronunciations">For each of its words, the phones of each way to say it.</param>
    public Model Compile(FiniteStateGrammar grammar, int[][][] pronunciations)
    {
        var chains = new PhoneChains(Import.Model, PathCosts.Listening);
        DecodingGraph graph = TriphoneExpansion.Expand(grammar.Acceptor, pronunciations, chains, 1 / AcousticScale);
        DecodingGraph loop = chains.Loop();
        int[] states = [.. graph.HmmStates.Concat(loop.HmmStates).Select(own => (int)own.Pdf).Distinct().Order()];
        return new Model(
            Bridge.FrontEnd,
            Import.Keep(states, Bridge.Features, FrameStep),
            new CompiledGrammar(grammar.Words, Renumber(graph, states), grammar.Semantics),
            new SearchSettings((int)(Beam * Fixed.OneQ8), (int)(AcousticScale * Fixed.OneQ15), NetworkCompiler.Pause),
            RejectionQuantizer.Of(Renumber(loop, states), Bridge.Weights));
    }

    private static DecodingGraph Renumber(DecodingGraph graph, int[] states) => new(
        graph.StateCount,
        graph.Arcs,
        Array.ConvertAll(graph.HmmStates, own =>
            new HmmState((ushort)Array.BinarySearch(states, (int)own.Pdf), own.SelfLoopCostQ8, own.ForwardCostQ8)));
}
