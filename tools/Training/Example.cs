using Earshot.Features;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Training;

/// <summary>A training example: one augmented take, as the device would hear it.</summary>
/// <param name="Words">Indices into the vocabulary; none for noise alone.</param>
/// <param name="Speech">Roughly, the frames that hold the words.</param>
internal sealed record Example(Cepstra Cepstra, int[] Words, Range Speech)
{
    /// <summary>
    /// A word's faint start, and its faint end with the room's echo, may lie this far outside the loud part.
    /// </summary>
    private const int FramesBefore = 12;

    private const int FramesAfter = 18;

    public Example Copy() => this with { Cepstra = Cepstra.Clone() };

    /// <summary>
    /// Rules the words out where the clean clip had no speech. Left free, they learn to swallow the noise beside them.
    /// </summary>
    public Emission Confine(Emission emission) => (frame, state) =>
        state == Topology.PauseState
        || (frame >= Speech.Start.Value - FramesBefore && frame < Speech.End.Value + FramesAfter)
            ? emission(frame, state)
            : 0;
}
