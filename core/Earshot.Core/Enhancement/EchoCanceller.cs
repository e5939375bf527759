using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// Acoustic echo cancellation of one stream: the microphone and what the loudspeakers play go in, and the microphone
/// less its echo comes out, sample for sample and in blocks. The two may come from different clocks, so each is counted
/// on its own, and a block waits for a reference that is late.
/// </summary>
internal sealed class EchoCanceller
{
    /// <summary>The most blocks that wait: 128 ms.</summary>
    private const int QueuedBlocks = 8;

    /// <summary>A reference that swings by this much, about −42 dBFS, is meant to be heard.</summary>
    private const int LoudSwing = 512;

    /// <summary>So many loud blocks with no echo show a wrong reference. The filter needs three seconds.</summary>
    private const int UnrelatedBlocks = 15 * Blocks.PerSecond;

    /// <summary>So many that equal the microphone's are no chance.</summary>
    private const int CopiedBlocks = Blocks.PerSecond / 4;

    /// <summary>Sound goes 6 cm in so many samples: from one microphone of a board to the next.</summary>
    private const int LongestCrosstalkDelay = 3;

    private static readonly short[] Silence = new short[ReferenceHistory.MostChannels * Blocks.Length];

    private readonly Action<ReadOnlySpan<short>> _deliver;
    private readonly ReferenceHistory _history;
    private readonly AdaptationControl _control;

    /// <summary>The last sample that has been delivered, and then those that wait.</summary>
    private readonly short[] _queue = new short[1 + (QueuedBlocks + 1) * Blocks.Length];

    private readonly short[] _output = new short[Blocks.Length];
    private int _queued;
    private long _blockCount;
    private int _loudBlocks, _copiedBlocks;

    /// <summary>The two have not come frame for frame, so their counts say nothing of the true delay.</summary>
    private bool _hasTwoClocks;

    /// <param name="channelCount">Those of the reference: 1 or 2.</param>
    /// <param name="deliver">Takes each block of the output, once <see cref="Residual"/> knows it.</param>
    public EchoCanceller(int channelCount, MelFilterbank mel, LogMath math, Action<ReadOnlySpan<short>> deliver)
    {
        (_deliver, _history) = (deliver, new ReferenceHistory(channelCount));
        (Residual, SelfSpeech) = (new ResidualEcho(mel, math), new SelfSpeechDetector(math));
        _control = new AdaptationControl(_history, SelfSpeech, math);
    }

    public int ChannelCount => _history.ChannelCount;

    public ResidualEcho Residual { get; }

    public SelfSpeechDetector SelfSpeech { get; }

    public ReferenceFault Fault => _control.Delays switch
    {
        _ when _copiedBlocks == CopiedBlocks => ReferenceFault.CopyOfMicrophone,
        (null, _) when _loudBlocks == UnrelatedBlocks => ReferenceFault.Unrelated,
        (long last, long former) when Math.Max(Math.Abs(last), Math.Abs(former)) <= LongestCrosstalkDelay
            && !_hasTwoClocks => ReferenceFault.NoDelay,
        _ => ReferenceFault.None,
    };

    /// <param name="reference">
    /// The interleaved frames that have come since the last call. While they are as many as the microphone's samples,
    /// how the stream is divided changes no result.
    /// </param>
    public void Accept(ReadOnlySpan<short> microphone, ReadOnlySpan<short> reference)
    {
        int surplus = Math.Max(reference.Length - microphone.Length * ChannelCount, 0);
        _hasTwoClocks |= reference.Length != microphone.Length * ChannelCount;
        _history.Add(reference[..surplus]);
        reference = reference[surplus..];
        while (!microphone.IsEmpty)
        {
            int count = Math.Min(microphone.Length, Blocks.Length - _queued % Blocks.Length);
            int referenceCount = Math.Min(count * ChannelCount, reference.Length);
            _history.Add(reference[..referenceCount]);
            microphone[..count].CopyTo(_queue.AsSpan(1 + _queued));
            microphone = microphone[count..];
            reference = reference[referenceCount..];
            _queued += count;
            while (_queued % Blocks.Length == 0 && IsDue(_queued / Blocks.Length))
            {
                Deliver(Blocks.Length);
            }
        }
    }

    /// <summary>Takes samples during which nothing was played.</summary>
    public void AcceptWithSilence(ReadOnlySpan<short> microphone)
    {
        for (int count; (count = Math.Min(microphone.Length, Blocks.Length)) > 0; microphone = microphone[count..])
        {
            Accept(microphone[..count], Silence.AsSpan(0, count * ChannelCount));
        }
    }

    /// <summary>Delivers what waits. <see cref="Reset"/> must follow.</summary>
    public void Flush()
    {
        // A block of the reference counts only once it is whole.
        _history.Add(Silence);
        _queue.AsSpan(1 + _queued).Fill(_queue[_queued]);
        while (_queued > 0)
        {
            Deliver(Math.Min(_queued, Blocks.Length));
        }
    }

    /// <summary>Starts a new stream.</summary>
    public void Reset()
    {
        (_blockCount, _loudBlocks, _copiedBlocks, _queue[0], _hasTwoClocks) = (0, 0, 0, 0, false);
        _history.Reset();
        _control.Reset();
        Residual.Reset();
        SelfSpeech.Reset();
    }

    private bool IsDue(int waitingBlocks) =>
        waitingBlocks > QueuedBlocks || (waitingBlocks > 0 && _control.IsReady(waitingBlocks));

    private void Deliver(int count)
    {
        ReadOnlySpan<short> withLast = _queue.AsSpan(0, 1 + Blocks.Length), block = withLast[1..];
        bool isLive = ReferenceHistory.SwingOf(block) > 0;
        _copiedBlocks = Math.Min(_copiedBlocks + (IsCopy(block) ? 1 : 0), CopiedBlocks);
        if (isLive && _history.SwingOf(_history.Count / Blocks.Length - 1) >= LoudSwing)
        {
            _loudBlocks = Math.Min(_loudBlocks + 1, UnrelatedBlocks);
        }

        bool hasEcho = _control.Cancel(withLast, isLive, _output);
        Residual.Add(hasEcho ? _control.ResidualQ8 : [], _control.ExcessQ8);
        _deliver((hasEcho ? _output : block)[..count]);
        _queue.AsSpan(count, 1 + Math.Max(_queued - count, Blocks.Length)).CopyTo(_queue);
        _queued -= count;
        _blockCount++;
    }

    private bool IsCopy(ReadOnlySpan<short> block)
    {
        for (int channel = 0; channel < ChannelCount && _history.SwingOf(_blockCount) > 0; channel++)
        {
            _history.Read(channel, _blockCount * Blocks.Length, _output);
            if (block.SequenceEqual(_output))
            {
                return true;
            }
        }

        return false;
    }
}
