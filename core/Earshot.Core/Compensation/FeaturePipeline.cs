using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>
/// Feature compensation of a whole utterance: noise estimation, level normalisation, MMSE and the DCT to MFCCs.
/// </summary>
/// <param name="frontEnd">The tables, the limits, and any corrections that adaptation adds after MMSE.</param>
/// <param name="estimator">Null keeps the noise estimate that the frames came with.</param>
/// <param name="compensator">Null leaves the noise in.</param>
internal sealed class FeaturePipeline(FrontEnd frontEnd, INoiseEstimator? estimator, ICompensator? compensator)
    : IFeaturePipeline
{
    /// <summary>A missing band has no limit but that four of them add up within 16 bits.</summary>
    private const short MissingLimitQ8 = short.MaxValue / 4;

    /// <summary>Outside the speech region there is only noise, and an attenuation serves this many frames.</summary>
    private const int HoldFrames = 8;

    private readonly LogMath _math = frontEnd.Math;
    private readonly BandCorrections? _corrections = compensator is null ? null : frontEnd.Corrections;
    private readonly FeatureFrames _features = new(Utterance.MaxFrames);
    private readonly BandMatrix _attenuationsQ8 = new(Utterance.MaxFrames);
    private readonly short[] _channelQ8 = new short[Frames.BandStride];

    /// <summary>The most that is taken off each band.</summary>
    private readonly short[] _limitsQ8 = new short[Frames.BandStride];

    private MissingBands _missing;
    private int _levelQ8;

    /// <summary>
    /// Digital silence is heard as the noise beside it, for a scorer that takes one noise for the whole utterance.
    /// </summary>
    public bool FillsSilence { get; init; }

    public FeatureFrames Process(Utterance utterance)
    {
        _channelQ8.AsSpan().Clear();
        estimator?.Estimate(utterance, _channelQ8);
        _levelQ8 = SpeechLevel.MeasureQ8(utterance, _math);
        _missing = compensator is null ? MissingBands.None : MissingBands.Find(utterance);
        _limitsQ8.AsSpan().Fill((short)frontEnd.Settings.LargestAttenuationQ8);
        _missing.Fill(_limitsQ8, MissingLimitQ8);
        (int first, int count) = utterance.SpeechRegion.GetOffsetAndLength(utterance.FrameCount);
        int lastSound = utterance.FirstSound ?? 0;
        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            NoisyFrame noisy = utterance[frame];
            lastSound = noisy.IsSilent ? lastSound : frame;
            if (FillsSilence && noisy.IsSilent)
            {
                NoisyFrame sound = utterance[lastSound];
                noisy = new NoisyFrame(sound.NoiseMeanQ8, sound.NoiseMeanQ8, sound.NoiseDeviationQ8);
            }

            _features[frame].LevelQ8 = (short)_levelQ8;
            Normalize(noisy.BandsQ8, _features[frame].NoisyBandsQ8);
            Normalize(noisy.NoiseMeanQ8, _features[frame].NoiseMeanQ8);
            noisy.NoiseDeviationQ8.CopyTo(_features[frame].NoiseDeviationQ8);
            if ((frame >= first && frame < first + count) || frame % HoldFrames == 0
                || noisy.IsSilent || utterance[frame - 1].IsSilent)
            {
                EstimateAttenuation(_features[frame], noisy.IsSilent, _attenuationsQ8[frame]);
            }
            else
            {
                _attenuationsQ8[frame - 1].CopyTo(_attenuationsQ8[frame]);
            }
        }

        for (int frame = 0; frame < utterance.FrameCount; frame++)
        {
            Attenuate(frame, utterance.FrameCount);
            frontEnd.Mfcc.Dct.Apply(_features[frame].CompensatedBandsQ8, _features[frame].CepstraQ5);
        }

        _features.Complete(utterance.FrameCount, utterance.SpeechRegion, utterance.Waveform);
        return _features;
    }

    private void Normalize(ReadOnlySpan<short> bandsQ8, Span<short> relativeQ8)
    {
        SpeechLevel.Normalize(bandsQ8, _levelQ8, _channelQ8, relativeQ8);
        _missing.Mask(relativeQ8);
    }

    private void EstimateAttenuation(FeatureFrame frame, bool isSilent, Span<short> attenuationsQ8)
    {
        if (compensator is null || isSilent)
        {
            attenuationsQ8.Clear();
            _missing.Fill(attenuationsQ8, SpeechLevel.RangeQ8);
            return;
        }

        var noisy = new NoisyFrame(frame.NoisyBandsQ8, frame.NoiseMeanQ8, frame.NoiseDeviationQ8);
        compensator.Estimate(noisy, attenuationsQ8);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> limitsQ8 = Simd.Load<short>(_limitsQ8, band);
            Simd.Store(Vector128.Min(Simd.Load<short>(attenuationsQ8, band), limitsQ8), attenuationsQ8, band);
        }
    }

    private void Attenuate(int frame, int frameCount)
    {
        // The attenuation is smoothed 1-2-1 over time, because the N best change from frame to frame.
        ReadOnlySpan<short> beforeQ8 = _attenuationsQ8[Math.Max(frame - 1, 0)];
        ReadOnlySpan<short> nowQ8 = _attenuationsQ8[frame];
        ReadOnlySpan<short> afterQ8 = _attenuationsQ8[Math.Min(frame + 1, frameCount - 1)];
        ReadOnlySpan<short> noisyQ8 = _features[frame].NoisyBandsQ8;
        Span<short> cleanQ8 = _features[frame].CompensatedBandsQ8;
        Vector128<short> floorQ8 = Simd.All(-frontEnd.Settings.FloorDepthQ8);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> sumsQ10 =
                Simd.Load(beforeQ8, band) + (Simd.Load(nowQ8, band) << 1) + Simd.Load(afterQ8, band);
            Vector128<short> ownQ8 = _math.AddQ8(Simd.Load(noisyQ8, band) - Simd.RoundShift(sumsQ10, 2), floorQ8);
            Simd.Store(ownQ8 & BandLanes.Mask(band), cleanQ8, band);
        }

        _missing.DrawBassIn(cleanQ8);
        _corrections?.Apply(cleanQ8, _math);
    }
}
