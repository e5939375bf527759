using Earshot.Graph;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Masters;

/// <summary>A master: whole-word HMMs in floating point, from which integer models are made.</summary>
internal abstract record Master(Topology Topology)
{
    /// <summary>Null if the <see cref="Topology"/> says what may be said.</summary>
    public Phrases? Phrases { get; init; }

    /// <summary>The longest gap or weak stretch inside a command, which must not end it; null if unmeasured.</summary>
    public int? LullFrames { get; init; }

    /// <summary>The size of its acoustic model, as in "1426 Gaussians".</summary>
    public abstract string Size { get; }

    protected void CheckGrammar()
    {
        Require.Within(LullFrames ?? 0, 0, Noise.Utterance.MaxFrames, "length of a lull");
        Phrases?.Check(Topology.Words.Length);
        long hmmStateCount = Phrases is null ? 0 : Topology.HmmStateCountOf(Phrases.Acceptor);
        Require.That(hmmStateCount <= DecodingGraph.MaxHmmStates, "grammar size");
        Require.That(Phrases is null || Phrases.Acceptor.StateCount < DecodingGraph.MaxStates, "grammar size");
    }
}
