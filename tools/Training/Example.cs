using Earshot.Features;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Training;

/// <summary>One take, as the device would hear it.</summary>
/// <param name="Cepstra">From the integer core.</param>
/// <param name="Words">Indices into the vocabulary; none for noise alone.</param>
/// <param name="Speech">Roughly, the frames that hold the words.</param>
internal sealed record Example(Cepstra Cepstra, int[] Words, Range Speech)
{
    /// <summary>
    /// A word's faint start, and its faint end with the room's echo, may lie this far outside the loud part.
    /// </summary>
    private const int FramesBefore = 12;

    private const int FramesAfter = 18;

    /// <summary>
    /// Rules the words out where the clean clip had no speech. Left free, they learn to swallow the noise beside them.
    /// </summary>
    public void ConfineWords(FeatureMatrix emissions)
    {
        for (int state = Topology.PauseState + 1; state < emissions.RowCount; state++)
        {
            emissions[state][..Math.Clamp(Speech.Start.Value - FramesBefore, 0, emissions.FrameCount)].Clear();
            emissions[state][Math.Min(Speech.End.Value + FramesAfter, emissions.FrameCount)..].Clear();
        }
    }
}
