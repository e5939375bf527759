using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>The steps that want the whole utterance, from noisy bands to the cepstra of clean speech.</summary>
/// <param name="tables">The front end's tables.</param>
/// <param name="math">Log and exp.</param>
/// <param name="settings">The limits of the cleaning.</param>
/// <param name="estimator">Null keeps the noise estimate that the frames came with.</param>
/// <param name="compensator">Null leaves the noise in.</param>
/// <param name="corrections">What adaptation adds to the cleaned bands, if anything.</param>
internal sealed class FeaturePipeline(
    MfccTables tables,
    LogMath math,
    CompensationSettings settings,
    INoiseEstimator? estimator,
    ICompensator? compensator,
    BandCorrections? corrections = null)
{
    /// <summary>A missing band has no limit but that four of them add up within 16 bits.</summary>
    private const short MissingLimitQ8 = short.MaxValue / 4;

    /// <summary>Outside the focus there is only noise, and an attenuation serves for this many frames.</summary>
    private const int HoldFrames = 8;

    private readonly Cepstra _cepstra = new(Utterance.MaxFrames);
    private readonly BandMatrix _attenuationsQ8 = new(Utterance.MaxFrames);
    private readonly short[] _bandsQ8 = new short[Frames.BandStride];
    private readonly short[] _noiseQ8 = new short[Frames.BandStride];
    private readonly short[] _channelQ8 = new short[Frames.BandStride];

    /// <summary>The most that is taken off each band.</summary>
    private readonly short[] _limitsQ8 = new short[Frames.BandStride];

    private MissingBands _missing;

    /// <summary>The speech level of the last utterance.</summary>
    public int LevelQ8 { get; private set; }

    /// <summary>The result is valid until the next call.</summary>
    public Cepstra Process(Utterance utterance)
    {
        _channelQ8.AsSpan().Clear();
        estimator?.Estimate(utterance, _channelQ8);
        LevelQ8 = SpeechLevel.MeasureQ8(utterance, math);
        _missing = compensator is null ? MissingBands.None : MissingBands.Find(utterance);
        _limitsQ8.AsSpan().Fill((short)settings.LargestAttenuationQ8);
        _missing.Fill(_limitsQ8, MissingLimitQ8);
        (int first, int count) = utterance.SpeechRegion.GetOffsetAndLength(utterance.FrameCount);
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            if ((frame >= first && frame < first + count) || frame % HoldFrames == 0
                || utterance[frame].IsSilent || utterance[frame - 1].IsSilent)
            {
                EstimateAttenuation(utterance[frame], _attenuationsQ8[frame]);
            }
            else
            {
                _attenuationsQ8[frame - 1].CopyTo(_attenuationsQ8[frame]);
            }
        }

        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            Clean(utterance, frame, _bandsQ8);
            tables.Dct.Apply(_bandsQ8, _cepstra[frame]);
        }

        _cepstra.Complete(utterance.FrameCount);
        return _cepstra;
    }

    /// <summary>Takes the last utterance's level and channel off some of its bands, or its noise.</summary>
    public void Normalize(ReadOnlySpan<short> bandsQ8, Span<short> relativeQ8)
    {
        SpeechLevel.Normalize(bandsQ8, LevelQ8, _channelQ8, relativeQ8);
        _missing.Mask(relativeQ8);
    }

    /// <summary>Writes the bands from which a frame of the last utterance gets its cepstra.</summary>
    public void Clean(Utterance utterance, int frame, Span<short> cleanQ8)
    {
        // The attenuation is smoothed 1-2-1 over time, because the N best change from frame to frame.
        ReadOnlySpan<short> beforeQ8 = _attenuationsQ8[Math.Max(frame - 1, 0)];
        ReadOnlySpan<short> nowQ8 = _attenuationsQ8[frame];
        ReadOnlySpan<short> afterQ8 = _attenuationsQ8[Math.Min(frame + 1, utterance.FrameCount - 1)];
        Normalize(utterance[frame].BandsQ8, cleanQ8);
        Vector128<short> floorQ8 = Simd.All(-settings.FloorDepthQ8);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> sumsQ10 =
                Simd.Load(beforeQ8, band) + (Simd.Load(nowQ8, band) << 1) + Simd.Load(afterQ8, band);
            Vector128<short> ownQ8 = math.AddQ8(Simd.Load<short>(cleanQ8, band) - Simd.RoundShift(sumsQ10, 2), floorQ8);
            Simd.Store(ownQ8 & BandLanes.Mask(band), cleanQ8, band);
        }

        _missing.DrawBassIn(cleanQ8);
        corrections?.Apply(cleanQ8, math);
    }

    private void EstimateAttenuation(NoisyFrame frame, Span<short> attenuationsQ8)
    {
        if (compensator is null || frame.IsSilent)
        {
            attenuationsQ8.Clear();
            _missing.Fill(attenuationsQ8, SpeechLevel.RangeQ8);
            return;
        }

        Normalize(frame.BandsQ8, _bandsQ8);
        Normalize(frame.NoiseMeanQ8, _noiseQ8);
        compensator.Estimate(new NoisyFrame(_bandsQ8, _noiseQ8, frame.NoiseDeviationQ8), attenuationsQ8);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> limitsQ8 = Simd.Load<short>(_limitsQ8, band);
            Simd.Store(Vector128.Min(Simd.Load<short>(attenuationsQ8, band), limitsQ8), attenuationsQ8, band);
        }
    }
}
