namespace Earshot.Tools.Scorers;

/// <summary>The sizes of a scorer's densities. Null takes the scorer's own default.</summary>
internal sealed record ScorerSettings
{
    /// <summary>In a state; in an inner state of HMM2; the sub-states of an SGMM.</summary>
    public int? Gaussians { get; init; }

    /// <summary>The dimensions of GFA's latent vector, or of an SGMM's subspace.</summary>
    public int? Factors { get; init; }

    /// <summary>In a word's latent mixture of GFA, or in an SGMM's UBM.</summary>
    public int? SharedGaussians { get; init; }

    /// <summary>In each frequency HMM of HMM2.</summary>
    public int? InnerStates { get; init; }

    /// <summary>The α of JUD's mismatch function.</summary>
    public double? PhaseFactor { get; init; }

    /// <summary>Trained densities whose shared parts are kept, so that only the words' own are learned.</summary>
    public IDensities? Shared { get; init; }

    public int Seed { get; init; } = 1;
}
