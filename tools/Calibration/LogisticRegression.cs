using Earshot.Confidence;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Calibration;

/// <summary>Finds the weights that turn cues into the log odds of being right: logistic regression.</summary>
internal static class LogisticRegression
{
    /// <summary>How firmly the weights are held to the usual ones. It matters only where outcomes are few.</summary>
    private const double PriorPrecision = 10;

    private const int Iterations = 30;

    /// <summary>No step is longer than this, which keeps Newton's method from overshooting.</summary>
    private const double LongestStep = 1;

    /// <summary>About those of the built-in model, in the order of <see cref="ConfidenceFeature"/>.</summary>
    public static float[] UsualWeights => [0.9f, 1, 0.2f, 0.1f, 0.05f, 0.2f, 0, -0.25f, -0.45f, -1.4f];

    public static float[] Fit(Outcome[] outcomes) => Fit(outcomes, UsualWeights);

    public static float[] Fit(Outcome[] outcomes, float[] usualWeights)
    {
        Vector<double> usual = Vector<double>.Build.DenseOfEnumerable(usualWeights.Select(weight => (double)weight));
        Vector<double> weights = usual;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Vector<double> slope = PriorPrecision * (usual - weights);
            Matrix<double> curvature = PriorPrecision * Matrix<double>.Build.DenseIdentity(usual.Count);
            foreach (Outcome outcome in outcomes)
            {
                Vector<double> cues = Vector<double>.Build.Dense(outcome.Cues);
                double chance = SpecialFunctions.Logistic(weights * cues);
                slope += ((outcome.IsRight ? 1 : 0) - chance) * cues;
                curvature += cues.OuterProduct(chance * (1 - chance) * cues);
            }

            Vector<double> step = curvature.Solve(slope);
            weights += step / Math.Max(step.L2Norm() / LongestStep, 1);
        }

        return [.. weights.Select(weight => (float)weight)];
    }
}
