using Earshot.Automata;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Compiling;

/// <summary>The compiler of a grammar and a network into a model.</summary>
internal sealed class NetworkCompiler(PhoneNetwork network)
{
    /// <summary>In nats. Narrower is faster, and drops phrases that start badly.</summary>
    private const double Beam = 16;

    /// <summary>20 dB.</summary>
    private const int PauseDepthQ8 = 1179;

    private readonly BiphoneHmms _hmms = new(network.Tying, PathCosts.Network);
    private readonly Flapping _flapping = new(network.Tying.Phones);

    /// <summary>People hesitate inside a long command. A longer pause outlasts more, and delays each result.</summary>
    public static EndpointSettings Pause { get; } = new(frames: 50, PauseDepthQ8);

    /// <summary>The sequence criterion has made the scores log odds already, so their scale is 1.</summary>
    public static SearchSettings Search { get; } = new((int)(Beam * Fixed.OneQ8), short.MaxValue, Pause);

    /// <param name="pronunciations">For each of its words, the phones of each way to say it.</param>
    public Model Compile(FiniteStateGrammar grammar, int[][][] pronunciations, Filler[] fillers)
    {
        int[][][] ways = Array.ConvertAll(pronunciations, _flapping.Extend);
        DecodingGraph graph = TriphoneExpansion.Expand(grammar.Acceptor, ways, _hmms, weightScale: 1);
        var compiled = new CompiledGrammar(grammar.Words, graph, grammar.Semantics);
        compiled = Filler.Surround(compiled, fillers, network.Tying);
        return new(network.FrontEnd, network.Acoustics, compiled, Search, network.Verifier);
    }
}
