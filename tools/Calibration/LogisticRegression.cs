using Earshot.FixedPoint;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Calibration;

/// <summary>Logistic regression, by Newton's method, from features to the log odds of being right.</summary>
internal static class LogisticRegression
{
    /// <summary>How firmly the weights are held to the usual ones. It matters only where outcomes are few.</summary>
    private const double PriorPrecision = 10;

    private const int Iterations = 30;

    /// <summary>No step is longer than this, which keeps Newton's method from overshooting.</summary>
    private const double LongestStep = 1;

    public static short[] FitQ8(Outcome[] outcomes, short[] usualWeightsQ8) => Array.ConvertAll(
        Fit(outcomes, Array.ConvertAll(usualWeightsQ8, weightQ8 => (float)weightQ8 / Fixed.OneQ8)),
        weight => short.CreateSaturating(Math.Round(weight * Fixed.OneQ8)));

    public static float[] Fit(Outcome[] outcomes, float[] usualWeights)
    {
        Vector<double> usual = Vector<double>.Build.DenseOfEnumerable(usualWeights.Select(weight => (double)weight));
        Vector<double> weights = usual;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Vector<double> gradient = PriorPrecision * (usual - weights);
            Matrix<double> curvature = PriorPrecision * Matrix<double>.Build.DenseIdentity(usual.Count);
            foreach (Outcome outcome in outcomes)
            {
                Vector<double> features = Vector<double>.Build.Dense(outcome.Features);
                double probability = SpecialFunctions.Logistic(weights * features);
                gradient += ((outcome.IsRight ? 1 : 0) - probability) * features;
                curvature += features.OuterProduct(probability * (1 - probability) * features);
            }

            Vector<double> step = curvature.Solve(gradient);
            weights += step / Math.Max(step.L2Norm() / LongestStep, 1);
        }

        return [.. weights.Select(weight => (float)weight)];
    }
}
