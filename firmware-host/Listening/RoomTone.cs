using Earshot.Host.Capture;

namespace Earshot.Host.Listening;

/// <summary>
/// The latest sound without speech, to be played in a loop through a gap. After silence, the returning noise would
/// pass for speech until it had been learnt again, and spoil the next command.
/// </summary>
internal sealed class RoomTone
{
    /// <summary>Half a second: enough to show how the noise varies.</summary>
    private const int LoopBlocks = 25;

    /// <summary>A word is noticed a little after it has begun, so the latest blocks are in doubt.</summary>
    private const int DoubtfulBlocks = 10;

    private readonly Queue<AudioBlock> _doubtful = new(DoubtfulBlocks + 1);
    private readonly Queue<AudioBlock> _loop = new(LoopBlocks + 1);

    public void Learn(in AudioBlock block, bool isSpeech)
    {
        if (isSpeech)
        {
            _doubtful.Clear();
        }
        else if (block.Count == AudioBlock.Capacity)
        {
            _doubtful.Enqueue(block);
        }

        if (_doubtful.Count > DoubtfulBlocks)
        {
            _loop.Enqueue(_doubtful.Dequeue());
        }

        if (_loop.Count > LoopBlocks)
        {
            _loop.Dequeue();
        }
    }

    /// <summary>What to hear in place of a gap's block, which is a full one.</summary>
    public AudioBlock Cover(in AudioBlock gap)
    {
        if (!_loop.TryDequeue(out AudioBlock block))
        {
            return gap;
        }

        _loop.Enqueue(block);
        return block;
    }
}
