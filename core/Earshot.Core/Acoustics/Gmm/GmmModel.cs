using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Gmm;

/// <summary>Gaussian mixtures over a linear projection of each frame's cepstra and those of its neighbours.</summary>
internal sealed class GmmModel : IAcousticModel
{
    public GmmModel(int context, AffineMap projection, GmmSet mixtures, AffineMap? spectra)
    {
        Require.Within(context, 0, Cepstra.MaxContext, "context");
        Require.That(projection.InputCount == Cepstra.PaddedStackLength(context), "projection size");
        Require.That(projection.OutputCount == mixtures.Dimensions, "projection size");
        for (int row = 0; row < projection.OutputCount; row++)
        {
            ReadOnlySpan<short> weights = projection.Weights.AsSpan(row * projection.InputCount, projection.InputCount);
            Require.That(!weights[Cepstra.StackLength(context)..].ContainsAnyExcept((short)0), "projection padding");
        }

        int bandCount = (2 * context + 1) * Frames.BandCount;
        Require.That(
            spectra is null || (spectra.InputCount, spectra.OutputCount) == (mixtures.Dimensions, bandCount),
            "size of the spectra");
        Context = context;
        Projection = projection;
        Mixtures = mixtures;
        Spectra = spectra;
    }

    /// <summary>The number of neighbours on each side.</summary>
    public int Context { get; }

    public AffineMap Projection { get; }

    public GmmSet Mixtures { get; }

    /// <summary>
    /// The way back, if the model has it: from features to the likeliest bands of the frames that they span, in Q8.
    /// </summary>
    public AffineMap? Spectra { get; }

    public int StateCount => Mixtures.StateCount;

    public IAcousticScorer CreateScorer(LogMath math, int[]? laterStates = null) => new GmmScorer(this, math);
}
