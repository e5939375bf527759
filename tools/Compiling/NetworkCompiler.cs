using Earshot.Acoustics.Neural;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Grammars;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Compiling;

/// <summary>The compiler of a grammar and a network's master into a model.</summary>
internal sealed class NetworkCompiler(NetworkMaster master)
{
    /// <summary>In nats. Narrower is faster, and drops phrases that start badly.</summary>
    private const double Beam = 24;

    private readonly NeuralModel _acoustics =
        NetworkQuantizer.Quantize(master.Encoder, master.PdfOutput, new Rounder());
    private readonly BiphoneHmms _hmms = new(master.Tying, PathCosts.Network);

    /// <summary>The sequence criterion has made the scores log odds already, so their scale is 1.</summary>
    public static SearchSettings Search { get; } = new((int)(Beam * Fixed.OneQ8), short.MaxValue, Compiler.Pause);

    private DecodingGraph Loop => field ??= master.Tying.Loop(master.Bigrams);

    /// <param name="pronunciations">For each of its words, the phones of each way to say it.</param>
    /// <param name="weights">Null takes the master's.</param>
    public Model Compile(Grammar grammar, int[][][] pronunciations, LoopWeights? weights = null)
    {
        weights ??= master.Weights;
        DecodingGraph graph = TriphoneExpansion.Expand(grammar.Acceptor, pronunciations, _hmms, weightScale: 1);
        return new Model(
            master.FrontEnd,
            _acoustics,
            new CompiledGrammar(grammar.Words, graph, grammar.Semantics),
            Search,
            RejectionQuantizer.Of(Loop, weights));
    }
}
