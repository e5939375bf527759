using Earshot.Arithmetic;
using Earshot.Noise;

namespace Earshot.Search;

/// <summary>Cuts a stream into utterances at its pauses.</summary>
internal sealed class Endpointer(Action<Utterance> deliver) : ISegmenter
{
    /// <summary>
    /// The activity that starts an utterance. Lower hears fainter words, and wakes the search for more noise.
    /// </summary>
    private const int OnsetQ8 = 150;

    /// <summary>The activity that keeps one going.</summary>
    private const int SustainQ8 = 100;

    /// <summary>Activity is averaged over about 2^this frames, so that a click starts nothing.</summary>
    private const int SmoothingBits = 2;

    /// <summary>Kept from before the onset, for a word's weak first sound and a look at the noise.</summary>
    private const int LeadFrames = 40;

    /// <summary>
    /// The pause that ends an utterance. Shorter answers sooner, and cuts a word at a stop consonant.
    /// </summary>
    private const int HangoverFrames = 30;

    private readonly Utterance _utterance = new();
    private long _position;
    private int _activityQ8;
    private int _quietFrames;
    private bool _inSpeech;

    public bool IsInUtterance => _inSpeech;

    public void Add(NoisyFrame frame)
    {
        _utterance.Add(frame, _position++);
        int activityQ8 = Math.Min(SpeechActivity.MeasureQ8(frame), 2 * OnsetQ8);
        _activityQ8 += Fixed.RoundShift(activityQ8 - _activityQ8, SmoothingBits);
        _quietFrames = _activityQ8 >= SustainQ8 ? 0 : Math.Min(_quietFrames + 1, HangoverFrames);
        if (_inSpeech)
        {
            if (_quietFrames == HangoverFrames || _utterance.IsFull)
            {
                _inSpeech = false;
                deliver(_utterance);
                _utterance.KeepLast(_quietFrames / 2);
            }
        }
        else if (_activityQ8 >= OnsetQ8)
        {
            _inSpeech = true;
            _utterance.KeepLast(LeadFrames);
        }
        else if (_utterance.FrameCount == 2 * LeadFrames)
        {
            _utterance.KeepLast(LeadFrames);
        }
    }

    public void Finish()
    {
        if (_inSpeech)
        {
            deliver(_utterance);
        }

        _utterance.KeepLast(0);
        _position = 0;
        _activityQ8 = 0;
        _quietFrames = 0;
        _inSpeech = false;
    }
}
