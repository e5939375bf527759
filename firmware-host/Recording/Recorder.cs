using Earshot.Control;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Text;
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

    /// <summary>What came before this may not be saved.</summary>
    private long _endOfMuting;

    /// <param name="openFolder">If it fails, there is one warning, and listening goes on.</param>
    public Recorder(Func<TakeFolder> openFolder, Action<string> report)
    {
        _report = report;
        _thread = new Thread(() => Run(openFolder)) { Name = "recorder", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Takes each event, before the block that gave it.</summary>
    public void Note(Recognition result)
    {
        if (result.Kind is not (EventKind.Timeout or EventKind.Partial))
        {
            _results.Add(result);
        }
    }

    /// <summary>Takes each block once it has been heard. Utterances that end in one block make one take.</summary>
    public void Add(ReadOnlySpan<short> samples, bool isMuted)
    {
        _audio.Add(samples);
        if (_results is [{ Utterance: UtteranceSpan first }, ..] && !_hasStopped)
        {
            long earliest = Math.Max(first.PreviousLastFrame * Frames.Hop, _endOfMuting);
            long start = Math.Max(first.FirstFrame * Frames.Hop - LeadSamples, earliest);
            string heard = string.Join(' ', _results.ConvertAll(result => result.Text));
            var take = new Take(_audio.CopyFrom(start), heard, EventJson.RoundDown(_results[0].Confidence, digits: 2));
            if (!_takes.TryAdd(take) && !_hasStopped)
            {
                _report("warning: an utterance was not recorded, because the disk is too slow");
            }
        }

        _results.Clear();
        _endOfMuting = isMuted ? _audio.Position : _endOfMuting;
    }

    public void Dispose()
    {
        _takes.Close();
        _thread.Join(Patience);
    }

    private void Run(Func<TakeFolder> openFolder)
    {
        try
        {
            TakeFolder folder = openFolder();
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
