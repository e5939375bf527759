using Earshot.Acoustics.Neural;
using Earshot.Confidence.Words;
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
    private const double Beam = 16;

    private readonly NeuralModel _acoustics =
        NetworkQuantizer.Quantize(master.Encoder, master.PdfOutput, new Rounder());

    private readonly WordVerifierModel _verifier = RejectionQuantizer.Of(master, new Rounder());
    private readonly BiphoneHmms _hmms = new(master.Tying, PathCosts.Network);
    private readonly Flapping _flapping = new(master.Tying.Phones);

    /// <summary>The sequence criterion has made the scores log odds already, so their scale is 1.</summary>
    public static SearchSettings Search { get; } = new((int)(Beam * Fixed.OneQ8), short.MaxValue, Compiler.Pause);

    /// <param name="pronunciations">For each of its words, the phones of each way to say it.</param>
    public Model Compile(Grammar grammar, int[][][] pronunciations, Filler[] fillers)
    {
        int[][][] ways = Array.ConvertAll(pronunciations, _flapping.Extend);
        DecodingGraph graph = TriphoneExpansion.Expand(grammar.Acceptor, ways, _hmms, weightScale: 1);
        var compiled = new CompiledGrammar(grammar.Words, graph, grammar.Semantics);
        return new(master.FrontEnd, _acoustics, Filler.Surround(compiled, fillers, master.Tying), Search, _verifier);
    }
}
