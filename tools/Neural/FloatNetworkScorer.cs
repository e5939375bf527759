using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Tools.Neural;

/// <summary>A network's scorer in floating point, to measure what quantising loses.</summary>
internal sealed class FloatNetworkScorer(FloatEncoder encoder, FloatLinear output, LogMath math) : IAcousticScorer
{
    private float[] _scores = [];

    public int FramesReady => _scores.Length / output.OutputCount;

    public void Load(FeatureFrames features) =>
        _scores = output.Forward(new EncoderPass(encoder, features, math).Embeddings);

    public int CostQ8(int frame, int state) => short.CreateSaturating(
        MathF.Round(-_scores[frame * output.OutputCount + state] * Fixed.OneQ8));
}
