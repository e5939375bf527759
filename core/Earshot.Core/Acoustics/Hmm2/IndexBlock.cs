using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Hmm2;

/// <summary>
/// The frequency index (Weber, section 3.4): each sub-vector's own place, by which an inner state learns where it lies.
/// </summary>
internal sealed class IndexBlock : IFeatureBlock
{
    /// <summary>About a Gaussian's least deviation, so that the usual floor is the index's too.</summary>
    private const int Step = 1 << GmmSet.DeviationBits;

    public FeatureKind Kind => FeatureKind.Index;

    public int Width => FrequencyChains.Length;

    public int Context => 0;

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            for (int place = 0; place < Width; place++)
            {
                rows[frame][column + place] = (short)((place - Width / 2) * Step);
            }
        }
    }
}
