using static Earshot.Noise.MinimumTracker;
using static Earshot.Noise.NoiseTracker;

namespace Earshot.Tests.Reference;

/// <summary>The stream's noise tracker in double precision, with the product's tuning.</summary>
internal sealed class ReferenceNoiseTracker
{
    private readonly List<double[]> _frames = [];
    private int _speechLead;

    public double[] Mean { get; } = new double[25];

    public double[] Deviation { get; } = [.. Enumerable.Repeat(FirstDeviationQ8 / 256.0, 25)];

    public void Update(double[] bands)
    {
        _frames.Add(bands);
        if (_frames.Count > AveragedFrames)
        {
            Track(bands);
        }
        else
        {
            Bands.Each(band => _frames.Average(frame => frame[band])).CopyTo(Mean, 0);
        }

        if (_frames.Count % BlockFrames == 0)
        {
            Lift([.. _frames.TakeLast(BlockCount * BlockFrames).Chunk(BlockFrames)
                .Select(block => Bands.Each(band => block.Average(frame => frame[band])))]);
        }
    }

    private void Track(double[] bands)
    {
        double[] rises = Bands.Each(band => Math.Max(bands[band] - Mean[band], -LargestFallQ8 / 256.0));
        double[] shares =
            Bands.Each(band => 1 / (1 + Math.Exp(2 * (rises[band] / Deviation[band] - SpeechOnsetQ8 / 256.0))));
        double gain = Math.Pow(shares.Average(), 4);
        _speechLead = Math.Clamp(_speechLead + (gain < SpeechGainQ8 / 256.0 ? 1 : -1), 0, LongestLeadFrames);
        double fallPace = Math.Max(gain, LowestGainQ8 / 256.0);
        double risePace = _speechLead > WordFrames ? gain * gain * TalkGainQ8 / 256 : fallPace;
        double deviationRate = (_frames.Count <= EarlyFrames ? EarlyDeviationRateQ8 : DeviationRateQ8) / 256.0;
        double commonStep = rises.Zip(shares, (rise, share) => rise * share).Average();
        for (int band = 0; band < 25; band++)
        {
            double spread = Math.Min(1.25 * Math.Abs(bands[band] - Mean[band]), 4 * Deviation[band]);
            Deviation[band] += (spread - Deviation[band]) * shares[band] * risePace * deviationRate;
            Deviation[band] = Math.Clamp(Deviation[band], LowestDeviationQ8 / 256.0, HighestDeviationQ8 / 256.0);
            double step = (rises[band] * shares[band] * BandRateQ8 + commonStep * CommonRateQ8) / 256;
            Mean[band] += step * (step > 0 ? risePace : fallPace);
        }
    }

    private void Lift(double[][] blocks)
    {
        double[][] even =
            EvenEnd(blocks, SteadyBlocks, SteadyFluxQ8) ?? EvenEnd(blocks, FluctuatingBlocks, FluctuatingFluxQ8) ?? [];
        int liftCount = 0;
        for (int band = 0; band < 25; band++)
        {
            if (even.Length > 0 && even.Min(block => block[band]) > Mean[band])
            {
                Mean[band] = even.Average(block => block[band]);
                liftCount++;
            }
            else if (blocks.Length == BlockCount)
            {
                Mean[band] = Math.Max(Mean[band], blocks.Min(block => block[band]));
            }
        }

        _speechLead = liftCount > 12 ? 0 : _speechLead;
    }

    private double[][]? EvenEnd(double[][] blocks, int count, int mostUnrestQ8)
    {
        if (blocks.Length < count)
        {
            return null;
        }

        double[][] last = blocks[^count..];
        double[] rises = Bands.Each(band => Math.Max(last.Min(block => block[band]) - Mean[band], 0));
        double[] unrests = Bands.Each(band => last.Zip(last[1..], (a, b) => Math.Abs(a[band] - b[band])).Average());
        double[] risen = [.. unrests.Where((_, band) => rises[band] > 0)];
        double limit = Math.Min(CalmQ8 + rises.Average() * SlackQ8 * count / SteadyBlocks, mostUnrestQ8) / 256;
        return risen is not [] && Math.Max(unrests.Average(), risen.Average()) < limit ? last : null;
    }
}
