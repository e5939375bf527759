namespace Earshot.Tools.Hmm;

/// <summary>What is known of a training utterance before it is aligned.</summary>
/// <param name="Words">Indices into the vocabulary; none for noise alone.</param>
/// <param name="Speech">Roughly, the frames that hold the words.</param>
internal sealed record Transcript(int[] Words, Range Speech, int FrameCount)
{
    /// <summary>
    /// A word's faint start, and its faint end with the room's echo, may lie this far outside the loud part.
    /// </summary>
    private const int FramesBefore = 12;

    private const int FramesAfter = 18;

    /// <summary>
    /// Rules the words out where the clean clip had no speech. Left free, they learn to swallow the noise beside them.
    /// </summary>
    public Emission Confine(Emission emission) => (frame, state) =>
        state == Topology.PauseState
        || (frame >= Speech.Start.Value - FramesBefore && frame < Speech.End.Value + FramesAfter)
            ? emission(frame, state)
            : 0;
}
