using Earshot.Noise.Estimators;

namespace Earshot.Tests.Reference;

/// <summary>What Yao's trackers share, in double precision. Bands are relative to the speech's level.</summary>
internal static class ReferenceSequential
{
    /// <summary>Runs a tracker forwards and backwards, and lets the two estimates meet.</summary>
    public static double[][] BothWays(int frameCount, Func<int, double[]> update)
    {
        double[][] means = [.. Enumerable.Range(0, frameCount).Select(update)];
        for (int frame = frameCount - 1; frame >= 0; frame--)
        {
            means[frame] = [.. means[frame].Zip(update(frame), Meet)];
        }

        return means;
    }

    public static double Meet(double forward, double backward) =>
        Math.Min(forward, backward) + Math.Min(Math.Abs(forward - backward) / 2, TwoPassSmoother.LargestLagQ8 / 256.0);

    /// <summary>
    /// How far a band lies from the log-add of speech and noise; the noise's share; and the variance.
    /// </summary>
    public static (double Error, double Share, double Variance) Linearize(double y, Normal speech, Normal noise)
    {
        const double LargestError = NoisyBand.LargestErrorQ8 / 256.0;
        double share = 1 / (1 + Math.Exp(speech.Mean - noise.Mean));
        return (
            Math.Clamp(y - Bands.LogAdd(speech.Mean, noise.Mean), -LargestError, LargestError),
            share,
            double.Lerp(speech.Deviation * speech.Deviation, noise.Deviation * noise.Deviation, share));
    }

    public static double Cost(double error, double variance) => (error * error / variance + Math.Log(variance)) / 2;
}
