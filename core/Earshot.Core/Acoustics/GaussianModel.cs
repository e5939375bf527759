using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Acoustics;

/// <summary>Gaussian mixtures over a linear projection of each frame's cepstra and those of its neighbours.</summary>
internal sealed class GaussianModel : IAcousticModel
{
    public GaussianModel(int context, AffineMap projection, GaussianMixtures mixtures)
    {
        Require.Within(context, 0, Cepstra.MaxContext, "context");
        Require.That(projection.InputCount == Cepstra.PaddedStackLength(context), "projection size");
        Require.That(projection.OutputCount == mixtures.Dimensions, "projection size");
        for (int row = 0; row < projection.OutputCount; row++)
        {
            ReadOnlySpan<short> weights = projection.Weights.AsSpan(row * projection.InputCount, projection.InputCount);
            Require.That(!weights[Cepstra.StackLength(context)..].ContainsAnyExcept((short)0), "projection padding");
        }

        Context = context;
        Projection = projection;
        Mixtures = mixtures;
    }

    /// <summary>The number of neighbours on each side.</summary>
    public int Context { get; }

    public AffineMap Projection { get; }

    public GaussianMixtures Mixtures { get; }

    public int StateCount => Mixtures.StateCount;

    public IUtteranceScorer CreateScorer(LogMath math) => new GaussianScorer(this, math);
}
