using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Quantization;

/// <summary>
/// The linear map from a model's features back to bands, which compensating its means needs. The features keep only a
/// part of the bands, so the rest is filled in with what the prior makes likeliest.
/// </summary>
internal static class Unprojection
{
    /// <summary>The correlation of a sound with the next frame's. Higher draws smoother spectra.</summary>
    private const double Persistence = 0.95;

    /// <summary>
    /// A mean is trusted to about a narrow Gaussian's deviation. Less magnifies what training did to it.
    /// </summary>
    private const double FeatureVariance = 70 * 70;

    public static AffineMap Fit(int context, AffineMap projection, AffineMap dct, SpeechPrior prior)
    {
        int span = 2 * context + 1;
        Matrix<double> forward = WeightsOf(projection, Cepstra.StackLength(context))
            * Matrix<double>.Build.DenseIdentity(span).KroneckerProduct(WeightsOf(dct, Frames.BandCount));
        (Vector<double> meanQ8, Matrix<double> covarianceQ16) = Moments(prior, span);

        // The mean of a Gaussian, given a linear function of it.
        Matrix<double> cross = covarianceQ16.TransposeAndMultiply(forward);
        Matrix<double> ridge = Matrix<double>.Build.DenseIdentity(forward.RowCount) * FeatureVariance;
        Matrix<double> backward = cross * (forward * cross + ridge).Inverse();
        Vector<double> usual =
            forward * meanQ8 + Vector<double>.Build.Dense(forward.RowCount, i => projection.Biases[i]);

        int shift = Math.Clamp(Math.ILogB(sbyte.MaxValue / backward.Enumerate().Max(Math.Abs)), 1, AffineMap.MaxShift);
        Matrix<double> weights = backward.Map(weight =>
            double.Clamp(Math.Round(Math.ScaleB(weight, shift)), sbyte.MinValue, sbyte.MaxValue));
        Vector<double> biasesQ8 = meanQ8 - weights * usual / (1 << shift);
        return new AffineMap(
            Array.ConvertAll(weights.ToRowMajorArray(), weight => (short)weight),
            [.. biasesQ8.Select(biasQ8 => short.CreateSaturating(Math.Round(biasQ8)))],
            shift,
            AffineMap.InputLimit);
    }

    private static Matrix<double> WeightsOf(AffineMap map, int inputCount) =>
        MapQuantizer.WeightsOf(map).SubMatrix(0, map.OutputCount, 0, inputCount);

    /// <summary>Those of the bands of several frames in a row.</summary>
    private static (Vector<double> MeanQ8, Matrix<double> CovarianceQ16) Moments(SpeechPrior prior, int span)
    {
        Matrix<double> ByComponent(short[] valuesQ8) => Matrix<double>.Build.DenseOfRowMajor(
            prior.Components.Length, Frames.BandCount, valuesQ8.Select(valueQ8 => (double)valueQ8));
        Vector<double> weights = Vector<double>.Build
            .DenseOfEnumerable(prior.WeightCostsQ8.Select(costQ8 => Math.Exp(-(double)costQ8 / Fixed.OneQ8)))
            .Normalize(1);
        Matrix<double> meansQ8 = ByComponent(prior.MeansQ8);
        Vector<double> meanQ8 = weights * meansQ8;
        Matrix<double> offsetsQ8 = meansQ8.MapIndexed((k, band, own) => (own - meanQ8[band]) * Math.Sqrt(weights[k]));
        Matrix<double> withinQ16 =
            Matrix<double>.Build.DenseOfDiagonalVector(weights * ByComponent(prior.DeviationsQ8).PointwisePower(2));

        Matrix<double> lasting =
            Matrix<double>.Build.Dense(span, span, (i, j) => Math.Pow(Persistence, Math.Abs(i - j)));
        return (
            Vector<double>.Build.Dense(span * Frames.BandCount, i => meanQ8[i % Frames.BandCount]),
            lasting.KroneckerProduct(offsetsQ8.TransposeThisAndMultiply(offsetsQ8) + withinQ16));
    }
}
