using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise.Estimators;

/// <summary>
/// The two passes, forwards and backwards, that Yao's sequential noise estimators share. It starts from what the stream
/// knew of the noise at the first frame, and as in the thesis the noise's deviation stays as it was then.
/// </summary>
internal abstract class SequentialEstimator(LogMath math) : INoiseEstimator
{
    private BandValues<short> _deviationQ8;

    protected LogMath Logs => math;

    protected ReadOnlySpan<short> DeviationQ8 => _deviationQ8;

    public void Estimate(Utterance utterance, Span<short> channelQ8)
    {
        if (utterance.FirstSound is not int first)
        {
            return;
        }

        int levelQ8 = SpeechLevel.MeasureQ8(utterance, math);
        BandValues<short> noiseQ8 = default;
        SpeechLevel.Normalize(utterance[first].NoiseMeanQ8, levelQ8, noiseQ8);
        utterance[first].NoiseDeviationQ8.CopyTo(_deviationQ8);
        Start(utterance, noiseQ8);
        for (int frame = first; frame < utterance.FrameCount; frame++)
        {
            if (!utterance[frame].IsSilent)
            {
                Step(frame, utterance[frame].BandsQ8, levelQ8, utterance.NoiseMeanQ8(frame), channelQ8);
                DeviationQ8.CopyTo(utterance.NoiseDeviationQ8(frame));
            }
        }

        for (int frame = utterance.FrameCount - 1; frame >= first; frame--)
        {
            if (!utterance[frame].IsSilent)
            {
                Step(frame, utterance[frame].BandsQ8, levelQ8, noiseQ8, channelQ8);
                TwoPassSmoother.Smooth(utterance.NoiseMeanQ8(frame), noiseQ8);
            }
        }
    }

    /// <summary>Here and in <see cref="Update"/>, bands and noise are relative to the speech's level.</summary>
    protected abstract void Start(Utterance utterance, ReadOnlySpan<short> noiseQ8);

    /// <summary>Takes a frame, and writes the new estimate. The channel is as the last call left it.</summary>
    protected abstract void Update(int frame, ReadOnlySpan<short> bandsQ8, Span<short> noiseQ8, Span<short> channelQ8);

    private void Step(int frame, ReadOnlySpan<short> bandsQ8, int levelQ8, Span<short> noiseQ8, Span<short> channelQ8)
    {
        BandValues<short> relativeQ8 = default;
        SpeechLevel.Normalize(bandsQ8, levelQ8, relativeQ8);
        Update(frame, relativeQ8, noiseQ8, channelQ8);
        foreach (ref short meanQ8 in noiseQ8[..Frames.BandCount])
        {
            meanQ8 = (short)(meanQ8 + levelQ8);
        }
    }
}
