using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Observations;

/// <summary>
/// A longer time scale (Weber, section 2.2): centred running means of the first cepstra. Near the ends of the
/// utterance the window is shorter.
/// </summary>
internal sealed class RunningMeanBlock(FeatureKind kind) : IFeatureBlock
{
    public FeatureKind Kind => kind;

    public int Width { get; } = kind == FeatureKind.Energy2s ? 1 : MfccBlock.StaticCount;

    public int Context { get; } = kind == FeatureKind.Mean9 ? 4 : Frames.PerSecond;

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        for (int i = 0; i < Width; i++)
        {
            (int first, int end, int sumQ5) = (0, 0, 0);
            for (int frame = 0; frame < rows.FrameCount; frame++)
            {
                for (; end <= frame + Context && end < rows.FrameCount; end++)
                {
                    sumQ5 += frames.Cepstra[end][i];
                }

                sumQ5 -= first < frame - Context ? frames.Cepstra[first++][i] : 0;
                rows[frame][column + i] = MfccBlock.StaticOf(sumQ5 / (end - first));
            }
        }
    }
}
