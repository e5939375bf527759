using System.Numerics.Tensors;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// Discriminative KLFA: Pan and Waibel's corrections, learned by our <see cref="Criterion"/> and not their KL distance.
/// The mixture stays fixed, α is 1 and the start is zero. <see cref="PaperKlfa"/> is theirs as they wrote it.
/// </summary>
internal static class Klfa
{
    private const int Width = Frames.CepstrumCount;

    /// <summary>In nats. A firmer prior is safer with few segments, and leaves more of the mismatch.</summary>
    private static readonly MapEstimator Estimator = new(LearningRate: 0.03f, Precision: 10);

    /// <summary>
    /// A correction is learned as cepstra, in nats, since the model sees no more of it. Each is the sum of a vector of
    /// its own and the last vector, which all share and so learn quickly.
    /// </summary>
    public static Model Adapt(
        Model model, BatchSampler sampler, Func<CepstrumGradient> createGradient, IProgressDisplay progress)
    {
        CorrectionMixture mixture = CorrectionMixture.Fit(
            [.. sampler.Examples.SelectMany(own => own.Frames, (_, frame) => frame.BandsQ8)], progress);
        float[][] basisQ8 = BasisOf(model.FrontEnd.Mfcc.Dct, out float[] cepstrumUnits);
        float[] vectors = new float[(mixture.Count + 1) * Width];
        FrontEnd Corrected() => model.FrontEnd with
        {
            Corrections = mixture.With((k, band) => Enumerable.Range(0, Width)
                .Sum(i => (vectors[k * Width + i] + vectors[mixture.Count * Width + i]) * basisQ8[i][band])),
        };

        progress.Begin("Corrections", MapEstimator.StepCount);
        Estimator.Run(
            sampler,
            vectors,
            Shards.Create(createGradient),
            () =>
            {
                FrontEnd frontEnd = Corrected();
                return (byCepstra, example, gradient) => Gather(
                    byCepstra(example.ToFeatures(frontEnd), example),
                    cepstrumUnits,
                    example.Frames,
                    frontEnd.Corrections!,
                    gradient);
            },
            progress);
        return model.With(Corrected());
    }

    /// <summary>The DCT's rows at the length of one nat, and how far each then moves its cepstrum.</summary>
    private static float[][] BasisOf(AffineMap dct, out float[] cepstrumUnits)
    {
        float[][] rows = [.. dct.Weights.Select(weight => MathF.ScaleB(weight, -dct.Shift)).Chunk(dct.InputCount)];
        cepstrumUnits = Array.ConvertAll(rows, row => TensorPrimitives.Norm<float>(row) * Fixed.OneQ8);
        static float[] NormalizedQ8(float[] row, float unit) =>
            Array.ConvertAll(row, weight => weight / unit * Fixed.OneQ8 * Fixed.OneQ8);
        return [.. rows.Zip(cepstrumUnits, NormalizedQ8)];
    }

    private static void Gather(
        float[] cepstrumGradient, float[] units, BandFrame[] frames, BandCorrections corrections, float[] gradient)
    {
        for (int frame = 0; frame < frames.Length; frame++)
        {
            Span<float> own = cepstrumGradient.AsSpan(frame * Width, Width);
            TensorPrimitives.Multiply(own, units, own);
            float[] shares = [.. CorrectionMixture.SharesOf(corrections, frames[frame].BandsQ8), 1];
            for (int k = 0; k < shares.Length; k++)
            {
                Span<float> sums = gradient.AsSpan(k * Width, Width);
                TensorPrimitives.MultiplyAdd(own, shares[k], sums, sums);
            }
        }
    }
}
