using Earshot.Compensation;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Tools.Adaptation.Lessons;

/// <summary>Runs the integer core up to the cleaned bands, before any corrections. It is for one thread.</summary>
internal sealed class CleanBands(FrontEnd features)
{
    /// <summary>Kept on each side of the words: about what the endpointer keeps.</summary>
    private const int Margin = 35 * Frames.Hop;

    private readonly FeaturePipeline _pipeline = (features with { Corrections = null }).CreatePipeline(new());

    /// <summary>The padded bands of each frame in and beside what is spoken, in Q8.</summary>
    public short[][] Extract(short[] samples, Range spoken)
    {
        (int start, int length) = spoken.GetOffsetAndLength(samples.Length);
        List<short[]> frames = [];
        var segmenter = new WholeStreamSegmenter(utterance =>
        {
            FeatureFrames all = _pipeline.Process(utterance);
            for (int frame = 0; frame < utterance.FrameCount; frame++)
            {
                long sample = utterance.PositionOf(frame) * Frames.Hop;
                if (sample >= start - Margin && sample < start + length + Margin)
                {
                    frames.Add(all[frame].CompensatedBandsQ8.ToArray());
                }
            }
        });
        new ClipPlayer(features, segmenter).Play(samples);
        return [.. frames];
    }

    public static float[] ToNats(short[] bandsQ8) =>
        Array.ConvertAll(bandsQ8, bandQ8 => (float)bandQ8 / Fixed.OneQ8);
}
