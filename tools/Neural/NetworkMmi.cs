using System.Numerics.Tensors;
using Earshot.Graph;
using Earshot.Tools.Compiling;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Neural;

/// <summary>
/// The sequence criterion for a network's scores: boosted MMI against the grammar, and MMI against the phone loop. The
/// scores have no level of their own, so the second is their counterpart of a likelihood. It is for one thread.
/// </summary>
/// <param name="loop">Null leaves its term out.</param>
internal sealed class NetworkMmi(DecodingGraph grammar, DecodingGraph? loop, int pdfCount, float grammarWeight, float loopWeight)
{
    /// <summary>Lower learns from more distant rivals, and less from close ones.</summary>
    private static readonly double Scale = PathCosts.Env("MS", 0.5);

    /// <summary>In log odds: the margin that the right pdf needs in a step before its rivals are left alone.</summary>
    private static readonly double Boost = PathCosts.Env("MB", 0.5);

    /// <summary>In log odds. The words that were said must survive, however badly they fit.</summary>
    private const double NumeratorBeam = 200, GrammarBeam = 10, LoopBeam = 7;

    private const double NegligiblePosterior = 0.001;

    private readonly BoostedMmi _words = new(
        new WeightedGraph(grammar, Scale, GrammarBeam),
        Boost,
        [.. Enumerable.Range(0, pdfCount)],
        new ForwardBackward(NegligiblePosterior));

    private readonly WeightedGraph? _loop = loop is null || loopWeight == 0 ? null : new(loop, scale: 1, LoopBeam);
    private readonly ForwardBackward _search = new(NegligiblePosterior);

    /// <summary>By step and pdf, like the scores. It is zero where the steps are too few for the words.</summary>
    public float[] Gradient(float[] scores, DecodingGraph numerator)
    {
        (float[] gradient, int stepCount) = (new float[scores.Length], scores.Length / pdfCount);
        MmiResult? words =
            _words.Run(new WeightedGraph(numerator, Scale, NumeratorBeam), stepCount, Emissions(scores, pdfCount, Scale));
        foreach ((int step, MmiOccupancy[] occupancies) in (words?.Frames ?? []).Index())
        {
            foreach (MmiOccupancy own in occupancies)
            {
                gradient[step * pdfCount + own.Pdf] += grammarWeight * (own.Numerator - own.Denominator);
            }
        }

        Emission emission = Emissions(scores, pdfCount, scale: 1);
        if (_loop is not null
            && _search.Run(new WeightedGraph(numerator, 1, NumeratorBeam), stepCount, emission) is Posteriors right
            && _search.Run(_loop, stepCount, emission, allowSilence: true) is Posteriors any)
        {
            Add(right, loopWeight, gradient);
            Add(any, -loopWeight, gradient);
        }

        return gradient;
    }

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

    private void Add(Posteriors posteriors, float weight, float[] gradient)
    {
        foreach ((int step, Dictionary<int, float> own) in posteriors.Frames.Index())
        {
            foreach ((int pdf, float posterior) in own)
            {
                gradient[step * pdfCount + pdf] += weight * posterior;
            }
        }
    }
}
