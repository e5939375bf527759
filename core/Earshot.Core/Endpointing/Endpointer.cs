using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Endpointing;

/// <summary>
/// An energy-based endpointer, which cuts a stream into utterances at its pauses. A pause need not be silent: what is
/// much softer than the utterance's peak, such as breath, echo or the radio, does not keep it going.
/// </summary>
internal sealed class Endpointer(EndpointSettings pause, Action<Utterance> deliver) : ISegmenter
{
    /// <summary>
    /// The activity that starts an utterance. Lower hears fainter words, and wakes the search for more noise.
    /// </summary>
    private const int OnsetQ8 = 150;

    /// <summary>The activity that keeps one going.</summary>
    private const int SustainQ8 = 100;

    /// <summary>Activity and loudness are averaged over about 2^this frames, so that a click decides nothing.</summary>
    private const int SmoothingBits = 2;

    /// <summary>Kept from before the onset, for a word's weak first sound and a look at the noise.</summary>
    private const int LeadFrames = 40;

    /// <summary>
    /// After an utterance its peak fades by this much a frame (59 dB/s), and the next must come near what is left.
    /// Faster lets a word's echo pass for an utterance; slower loses a soft word after a bang.
    /// </summary>
    private const int FadeQ8 = 35;

    private const int NoPeakQ8 = short.MinValue;

    private readonly Utterance _utterance = new();
    private long _position = -NoisyFrameStream.MarginFrames;
    private int _activityQ8;
    private int _loudnessQ8;
    private int _peakQ8 = NoPeakQ8;
    private int _quietFrames;

    public EndpointSettings Pause { get; set; } = pause;

    public bool IsInUtterance { get; private set; }

    public void Add(NoisyFrame frame)
    {
        int activityQ8 = Math.Min(Vad.ActivityQ8(frame), 2 * OnsetQ8);
        int loudnessQ8 = Vad.LoudnessQ8(frame);
        _utterance.Add(frame, _position++);
        _activityQ8 += Fixed.RoundShift(activityQ8 - _activityQ8, SmoothingBits);
        _loudnessQ8 += Fixed.RoundShift(loudnessQ8 - _loudnessQ8, SmoothingBits);
        if (IsInUtterance)
        {
            _peakQ8 = Math.Max(_peakQ8, _loudnessQ8);
            Continue(Math.Min(activityQ8, _activityQ8) >= SustainQ8 && IsNearPeak(loudnessQ8));
        }
        else if (_activityQ8 >= OnsetQ8 && IsNearPeak(_loudnessQ8))
        {
            (IsInUtterance, _peakQ8, _quietFrames) = (true, _loudnessQ8, 0);
            _utterance.KeepLast(LeadFrames);
        }
        else
        {
            _peakQ8 = Math.Max(_peakQ8 - FadeQ8, NoPeakQ8);
            if (_utterance.FrameCount >= 2 * LeadFrames)
            {
                _utterance.KeepLast(LeadFrames);
            }
        }
    }

    public void Finish()
    {
        if (IsInUtterance)
        {
            End();
        }

        _utterance.KeepLast(0);
        _position = -NoisyFrameStream.MarginFrames;
        (_activityQ8, _loudnessQ8, _peakQ8) = (0, 0, NoPeakQ8);
    }

    private bool IsNearPeak(int loudnessQ8) => loudnessQ8 > _peakQ8 - Pause.DepthQ8;

    private void Continue(bool isSpeech)
    {
        _quietFrames = isSpeech ? 0 : _quietFrames + 1;
        if (_quietFrames >= Pause.Frames || _utterance.IsFull)
        {
            End();
        }
    }

    private void End()
    {
        // Softer sounds may have opened the utterance long before its loud part.
        int firstLoud = 0;
        while (firstLoud < _utterance.FrameCount && !IsNearPeak(Vad.LoudnessQ8(_utterance[firstLoud])))
        {
            firstLoud++;
        }

        IsInUtterance = false;
        _utterance.Remove(0, Math.Max(firstLoud - LeadFrames, 0));
        deliver(_utterance);
        _utterance.KeepLast(_quietFrames / 2);
    }
}
