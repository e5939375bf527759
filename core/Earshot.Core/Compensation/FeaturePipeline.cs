using Earshot.Arithmetic;
using Earshot.Frontend;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>The steps that want the whole utterance, from noisy bands to the cepstra of clean speech.</summary>
/// <param name="tables">The front end's tables.</param>
/// <param name="math">Log and exp.</param>
/// <param name="settings">The limits of the cleaning.</param>
/// <param name="backwardNoise">An estimator for this pipeline alone.</param>
/// <param name="compensator">Null leaves the noise in.</param>
internal sealed class FeaturePipeline(
    FrontendTables tables,
    LogMath math,
    CompensationSettings settings,
    INoiseEstimator backwardNoise,
    ICompensator? compensator)
{
    private readonly Cepstra _cepstra = new(Utterance.MaxFrames);
    private readonly BandMatrix _attenuationsQ8 = new(Utterance.MaxFrames);
    private readonly short[] _bandsQ8 = new short[Frames.BandStride];
    private readonly short[] _noiseQ8 = new short[Frames.BandStride];

    /// <summary>The speech level of the last utterance.</summary>
    public int LevelQ8 { get; private set; }

    /// <summary>The result is valid until the next call.</summary>
    public Cepstra Process(Utterance utterance)
    {
        utterance.RefineNoise(backwardNoise);
        LevelQ8 = SpeechLevel.MeasureQ8(utterance, math);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            EstimateAttenuation(utterance[frame], _attenuationsQ8[frame]);
        }

        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            Clean(utterance, frame);
            tables.Dct.Apply(_bandsQ8, _cepstra[frame]);
        }

        _cepstra.Complete(utterance.FrameCount);
        return _cepstra;
    }

    private void EstimateAttenuation(NoisyFrame frame, Span<short> attenuationsQ8)
    {
        if (compensator is null || frame.IsSilent)
        {
            attenuationsQ8.Clear();
            return;
        }

        SpeechLevel.Normalize(frame.BandsQ8, LevelQ8, _bandsQ8);
        SpeechLevel.Normalize(frame.NoiseMeanQ8, LevelQ8, _noiseQ8);
        compensator.Estimate(new NoisyFrame(_bandsQ8, _noiseQ8, frame.NoiseDeviationQ8), attenuationsQ8);
        foreach (ref short attenuationQ8 in attenuationsQ8)
        {
            attenuationQ8 = (short)Fixed.Min(attenuationQ8, settings.LargestAttenuationQ8);
        }
    }

    /// <summary>The attenuation is smoothed 1-2-1 over time, because the N best change from frame to frame.</summary>
    private void Clean(Utterance utterance, int frame)
    {
        ReadOnlySpan<short> beforeQ8 = _attenuationsQ8[Math.Max(frame - 1, 0)];
        ReadOnlySpan<short> nowQ8 = _attenuationsQ8[frame];
        ReadOnlySpan<short> afterQ8 = _attenuationsQ8[Math.Min(frame + 1, utterance.FrameCount - 1)];
        SpeechLevel.Normalize(utterance[frame].BandsQ8, LevelQ8, _bandsQ8);
        for (int band = 0; band < Frames.BandCount; band++)
        {
            int cleanQ8 = _bandsQ8[band] - Fixed.RoundShift(beforeQ8[band] + 2 * nowQ8[band] + afterQ8[band], 2);
            _bandsQ8[band] = (short)math.AddQ8(cleanQ8, -settings.FloorDepthQ8);
        }
    }
}
