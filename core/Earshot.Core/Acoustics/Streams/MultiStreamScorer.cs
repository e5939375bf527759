using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Streams;

/// <summary>The weighted sum of several scorers' costs.</summary>
internal sealed class MultiStreamScorer(IAcousticScorer[] scorers, int[] weightsQ8) : IAcousticScorer
{
    public int FramesReady => scorers[0].FramesReady;

    public void Load(FeatureFrames features)
    {
        foreach (IAcousticScorer scorer in scorers)
        {
            scorer.Load(features);
        }
    }

    public int CostQ8(int frame, int state)
    {
        int sumQ16 = 0;
        for (int i = 0; i < scorers.Length; i++)
        {
            sumQ16 += weightsQ8[i] == 0 ? 0 : weightsQ8[i] * scorers[i].CostQ8(frame, state);
        }

        return Math.Clamp(Fixed.RoundShift(sumQ16, 8), -IStateScorer.CostLimitQ8, IStateScorer.CostLimitQ8);
    }
}
