using Earshot.CommandLine;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Host.Recording;

/// <summary>
/// Saves each utterance that gives a result, accepted or not. It writes from a thread of its own, so that a slow card
/// holds up no command.
/// </summary>
internal sealed class Recorder : IDisposable
{
    /// <summary>Added before the frames that the recognizer kept, to make a second of the noise.</summary>
    private const int LeadSamples = 60 * Frames.Hop;

    private const int QueuedTakes = 32;

    /// <summary>At the end, what is not saved within this time is given up.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly RecentAudio _audio = new(Utterance.MaxFrames * Frames.Hop + 2 * LeadSamples);
    private readonly BoundedQueue<Take> _takes = new(QueuedTakes);
    private readonly List<Recognition> _results = [];
    private readonly Action<string> _report;
    private readonly Thread _thread;
    private volatile bool _hasStopped;

    /// <summary>What came before this is muted, or belongs to an earlier utterance.</summary>
    private long _earliest;

    /// <summary>Where the first utterance that ended in this block began.</summary>
    private long? _start;

    public Recorder(Recognizer recognizer, TakeFolder folder, Action<string> report)
    {
        _report = report;
        recognizer.Decoded += Locate;
        recognizer.Announced += Note;
        _thread = new Thread(() => Run(folder)) { Name = "recorder", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Takes each block once it has been heard. Utterances that end in one block make one take.</summary>
    public void Add(ReadOnlySpan<short> samples, bool isMuted)
    {
        _audio.Add(samples);
        _earliest = isMuted ? _audio.Position : _earliest;
        if (_results.Count > 0 && _start is long start && !_hasStopped)
        {
            string heard = string.Join(' ', _results.ConvertAll(result => result.Text));
            var take = new Take(_audio.CopyFrom(start), heard, ResultFormat.Confidence(_results[0], digits: 2));
            if (!_takes.TryAdd(take) && !_hasStopped)
            {
                _report("warning: an utterance was not recorded, because the disk is too slow");
            }
        }

        _results.Clear();
        _start = null;
    }

    public void Dispose()
    {
        _takes.Close();
        _thread.Join(Patience);
    }

    private void Locate(DecodedUtterance decoding)
    {
        Utterance utterance = decoding.Utterance;
        _start ??= Math.Max(utterance.PositionOf(0) * Frames.Hop - LeadSamples, _earliest);
        _earliest = Math.Max(utterance.PositionOf(utterance.FrameCount - 1) * Frames.Hop, _earliest);
    }

    private void Note(Recognition result)
    {
        if (result.Kind != EventKind.Timeout)
        {
            _results.Add(result);
        }
    }

    private void Run(TakeFolder folder)
    {
        try
        {
            while (_takes.Take(out Take? take))
            {
                folder.Save(take);
            }
        }
        catch (InputException fault)
        {
            _hasStopped = true;
            _takes.Close();
            _report($"warning: recording has stopped: {fault.Message}");
        }
    }
}
