using static Earshot.Noise.NoiseTracker;

namespace Earshot.Tests.Reference;

/// <summary>The noise tracker in double precision, with the product's tuning.</summary>
internal sealed class ReferenceNoiseTracker
{
    private readonly List<double[]> _smoothed = [];

    public double[] Mean { get; } = new double[25];

    public double[] Deviation { get; } = [.. Enumerable.Repeat(FirstDeviationQ8 / 256.0, 25)];

    public void Update(double[] bands)
    {
        _smoothed.Add([.. bands.Zip(_smoothed.LastOrDefault() ?? bands, (now, before) => before + (now - before) / 4)]);
        int count = _smoothed.Count;
        double[] rises = [.. bands.Zip(Mean, (y, mean) => Math.Max(y - mean, -LargestFallQ8 / 256.0))];
        double[] shares =
        [
            .. rises.Zip(Deviation, (rise, deviation) =>
                1 / (1 + Math.Exp(2 * (rise / deviation - SpeechOnsetQ8 / 256.0)))),
        ];
        double pace = Math.Max(Math.Pow(shares.Average(), 4), SlowestPaceQ8 / 256.0);
        double commonStep = rises.Zip(shares, (rise, share) => rise * share).Average();
        for (int band = 0; band < 25; band++)
        {
            if (count <= AveragedFrames)
            {
                Mean[band] += (bands[band] - Mean[band]) / count;
                continue;
            }

            double spread = Math.Min(1.25 * Math.Abs(bands[band] - Mean[band]), 4 * Deviation[band]);
            Deviation[band] += (spread - Deviation[band]) * shares[band] * pace * DeviationRateQ8 / 256;
            Deviation[band] = Math.Clamp(Deviation[band], LowestDeviationQ8 / 256.0, HighestDeviationQ8 / 256.0);
            Mean[band] += pace * (rises[band] * shares[band] * BandRateQ8 + commonStep * CommonRateQ8) / 256;
            if (count >= 100)
            {
                Mean[band] = Math.Max(Mean[band], _smoothed.TakeLast(100 + count % 25).Min(frame => frame[band]));
            }
        }
    }
}
