using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>
/// Causal feature compensation: level normalisation and MMSE, one frame at a time and with no look-ahead.
/// </summary>
/// <param name="frontEnd">The tables, the limits, and any corrections that adaptation adds after MMSE.</param>
/// <param name="compensator">Null leaves the noise in.</param>
internal sealed class FeatureStream(FrontEnd frontEnd, ICompensator? compensator)
{
    private readonly LogMath _math = frontEnd.Math;
    private readonly BandCorrections? _corrections = compensator is null ? null : frontEnd.Corrections;
    private readonly RunningLevel _level = new(frontEnd.Math);

    /// <summary>Starts a new stream.</summary>
    public void Reset() => _level.Reset();

    /// <summary>Takes a frame whose features nobody needs.</summary>
    public void Skip(NoisyFrame frame) => _level.Update(frame);

    /// <summary>Writes a frame's bands and its noise, but not its MFCCs.</summary>
    /// <param name="channelQ8">How far the microphone lifts each band of the speech.</param>
    public void Process(NoisyFrame frame, ReadOnlySpan<short> channelQ8, FeatureFrame features)
    {
        _level.Update(frame);
        features.LevelQ8 = (short)_level.LevelQ8;

        // Digital silence lies under the floor, whatever the level.
        int levelQ8 = frame.IsSilent ? short.MaxValue : _level.LevelQ8;
        SpeechLevel.Normalize(frame.BandsQ8, levelQ8, channelQ8, features.NoisyBandsQ8);
        SpeechLevel.Normalize(frame.NoiseMeanQ8, levelQ8, channelQ8, features.NoiseMeanQ8);
        frame.NoiseDeviationQ8.CopyTo(features.NoiseDeviationQ8);

        BandValues<short> attenuationsQ8 = default;
        if (!frame.IsSilent)
        {
            compensator?.Estimate(
                new NoisyFrame(features.NoisyBandsQ8, features.NoiseMeanQ8, frame.NoiseDeviationQ8), attenuationsQ8);
        }

        Attenuate(features.NoisyBandsQ8, attenuationsQ8, features.CompensatedBandsQ8);
        if (_corrections is not null)
        {
            Correct(features, _corrections, _math);
        }
    }

    /// <summary>Corrects the compensated bands. The noisy ones move with them, so the attenuation stays.</summary>
    public static void Correct(FeatureFrame features, BandCorrections corrections, LogMath math)
    {
        BandValues<short> beforeQ8 = default;
        features.CompensatedBandsQ8.CopyTo(beforeQ8);
        corrections.Apply(features.CompensatedBandsQ8, math);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> movesQ8 =
                Simd.Load<short>(features.CompensatedBandsQ8, band) - Simd.Load<short>(beforeQ8, band);
            Simd.Store(Simd.Load<short>(features.NoisyBandsQ8, band) + movesQ8, features.NoisyBandsQ8, band);
        }
    }

    private void Attenuate(ReadOnlySpan<short> noisyQ8, ReadOnlySpan<short> attenuationsQ8, Span<short> cleanQ8)
    {
        Vector128<short> limitQ8 = Simd.All(frontEnd.Settings.LargestAttenuationQ8);
        Vector128<short> floorQ8 = Simd.All(-frontEnd.Settings.FloorDepthQ8);
        for (nint band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> ownQ8 = Simd.Load(noisyQ8, band) - Vector128.Min(Simd.Load(attenuationsQ8, band), limitQ8);
            Simd.Store(_math.AddQ8(ownQ8, floorQ8) & BandLanes.Mask(band), cleanQ8, band);
        }
    }
}
