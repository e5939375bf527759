using System.Numerics.Tensors;
using Earshot.Graph;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Neural;

/// <summary>Boosted MMI against a grammar, for the scores of a network. It is for one thread.</summary>
/// <param name="scale">Multiplies the scores and the graphs' costs.</param>
/// <param name="boost">
/// In log odds: the margin that the right pdf needs in a step before its rivals are left alone.
/// </param>
internal sealed class NetworkMmi(DecodingGraph grammar, int pdfCount, double scale, double boost)
{
    /// <summary>In log odds. The words that were said must survive, however badly they fit.</summary>
    private const double NumeratorBeam = 200, GrammarBeam = 14;

    private const double NegligiblePosterior = 0.001;

    private readonly BoostedMmi _mmi = new(
        new WeightedGraph(grammar, scale, GrammarBeam),
        boost,
        [.. Enumerable.Range(0, pdfCount)],
        new ForwardBackward(NegligiblePosterior));

    /// <inheritdoc cref="Likelihoods"/>
    public static Emission Emissions(float[] scores, int pdfCount, double scale)
    {
        float[] likelihoods = Likelihoods(scores, pdfCount, scale);
        return (step, pdf) => likelihoods[step * pdfCount + pdf];
    }

    /// <summary>Scaled likelihoods, relative to each step's best.</summary>
    public static float[] Likelihoods(float[] scores, int pdfCount, double scale)
    {
        float[] likelihoods = new float[scores.Length];
        for (int at = 0; at < scores.Length; at += pdfCount)
        {
            ReadOnlySpan<float> own = scores.AsSpan(at, pdfCount);
            TensorPrimitives.Subtract(own, TensorPrimitives.Max(own), likelihoods.AsSpan(at));
        }

        // No pdf is less likely than a float can hold.
        TensorPrimitives.Multiply(likelihoods, (float)scale, likelihoods);
        TensorPrimitives.Max(likelihoods, -60, likelihoods);
        TensorPrimitives.Exp(likelihoods, likelihoods);
        return likelihoods;
    }

    /// <summary>By step. There are none where the steps are too few for the words.</summary>
    public MmiOccupancy[][] Occupancies(float[] scores, DecodingGraph numerator) => _mmi
        .Run(new(numerator, scale, NumeratorBeam), scores.Length / pdfCount, Emissions(scores, pdfCount, scale))?
        .Frames ?? [];

    /// <summary>By step and pdf, like the scores.</summary>
    public float[] Gradient(float[] scores, DecodingGraph numerator)
    {
        float[] gradient = new float[scores.Length];
        foreach ((int step, MmiOccupancy[] occupancies) in Occupancies(scores, numerator).Index())
        {
            foreach (MmiOccupancy own in occupancies)
            {
                gradient[step * pdfCount + own.Pdf] = own.Numerator - own.Denominator;
            }
        }

        return gradient;
    }
}
