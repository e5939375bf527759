using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Endpointing;

/// <summary>
/// The segmenter for which the whole stream is one utterance. When more arrives than an <see cref="Utterance"/> holds,
/// the second with the least speech in it and beside it makes room, so the words survive anywhere in a stream of any
/// length.
/// </summary>
internal sealed class WholeStreamSegmenter(Action<Utterance> deliver) : ISegmenter
{
    private const int BlockFrames = Frames.PerSecond;
    private const int BlockCount = Utterance.MaxFrames / BlockFrames;

    private readonly Utterance _utterance = new();
    private long _position = -NoisyFrameStream.MarginFrames;

    public bool IsInUtterance => _utterance.FrameCount > 0;

    public void Add(NoisyFrame frame)
    {
        if (_utterance.IsFull)
        {
            _utterance.Remove(QuietestBlock() * BlockFrames, BlockFrames);
        }

        _utterance.Add(frame, _position++);
    }

    public void Finish()
    {
        deliver(_utterance);
        _utterance.KeepLast(0);
        _position = -NoisyFrameStream.MarginFrames;
    }

    private int QuietestBlock()
    {
        Span<int> activitiesQ8 = stackalloc int[BlockCount];
        for (int frame = 0; frame < Utterance.MaxFrames; frame++)
        {
            activitiesQ8[frame / BlockFrames] += Vad.ActivityQ8(_utterance[frame]);
        }

        // The newest block stays: a word may be about to start beside it.
        (int block, int activityQ8) quietest = (0, int.MaxValue);
        for (int block = 0; block < BlockCount - 1; block++)
        {
            int activityQ8 = activitiesQ8[Math.Max(block - 1, 0)] + activitiesQ8[block] + activitiesQ8[block + 1];
            if (activityQ8 < quietest.activityQ8)
            {
                quietest = (block, activityQ8);
            }
        }

        return quietest.block;
    }
}
