using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Quantization;

/// <summary>Post-training quantisation of Gaussians: those of a master's states, and those of a prior.</summary>
internal static class GmmQuantizer
{
    public static GmmModel Quantize(GmmMaster master, FrontEnd frontEnd, int bits, Rounder rounder)
    {
        FeatureScale[] scales = FeatureScale.Fit(master.Mixtures);
        AffineMap projection = QuantizeProjection(master.Projection, scales, rounder);
        return new GmmModel(
            master.Projection.Context,
            projection,
            MixtureQuantizer.Quantize(master.Mixtures, scales, bits, rounder),
            Unprojection.Fit(master.Projection.Context, projection, frontEnd.Mfcc.Dct, frontEnd.Prior));
    }

    /// <summary>The integer front end and compensator, which training runs too.</summary>
    public static FrontEnd QuantizeFeatures(CompensationSettings settings, Mixtures prior, Rounder rounder)
    {
        short[] BandsQ8(IEnumerable<float> values, int lowest, int highest) =>
        [
            .. values.Where((_, i) => i % Frames.BandStride < Frames.BandCount)
                .Select(value => rounder.Round(value * Fixed.OneQ8, lowest, highest)),
        ];

        var speech = new SpeechPrior(
            [.. prior.LogWeights.Select(weight => rounder.Round(-weight * Fixed.OneQ8, 0, short.MaxValue))],
            BandsQ8(prior.Means, -SpeechLevel.RangeQ8, SpeechLevel.RangeQ8),
            BandsQ8(
                prior.Precisions.Select(p => 1 / p), BandGaussian.LowestDeviationQ8, BandGaussian.HighestDeviationQ8),
            ModelTables.Math);
        return new FrontEnd(ModelTables.Math, ModelTables.Mfcc, settings, ModelTables.GridCostQ7, speech);
    }

    public static AffineMap QuantizeProjection(Projection projection, FeatureScale[] scales, Rounder rounder)
    {
        const int CepstrumUnit = 1 << Cepstra.FractionBits;
        double[][] rows =
        [
            .. projection.Weights.Chunk(projection.InputCount)
                .Zip(scales, (row, scale) => Array.ConvertAll(row, weight => weight * scale.Gain / CepstrumUnit)),
        ];

        (int shift, int largest) = MapQuantizer.Scale(rows, short.MaxValue);
        int stride = Cepstra.PaddedStackLength(projection.Context);
        short[] weights = new short[rows.Length * stride];
        short[] biases = new short[rows.Length];
        for (int feature = 0; feature < rows.Length; feature++)
        {
            double bias = scales[feature].Apply(0);
            for (int input = 0; input < projection.InputCount; input++)
            {
                short weight = rounder.Round(Math.ScaleB(rows[feature][input], shift), -largest, largest);
                weights[feature * stride + input] = weight;
                bias -= Math.ScaleB(weight, -shift) * projection.Centre[input % Frames.CepstrumCount] * CepstrumUnit;
            }

            biases[feature] = rounder.Round(bias, short.MinValue, short.MaxValue);
        }

        return new AffineMap(weights, biases, shift, GmmSet.FeatureLimit);
    }
}
