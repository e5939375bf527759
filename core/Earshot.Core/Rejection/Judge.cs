using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Rejection;

/// <summary>Decides the words of each utterance in a stream, and gathers the evidence for them.</summary>
internal sealed class Judge(Model model, RecognizerOptions options)
{
    /// <summary>
    /// A result is hopeless if its confidence is this many times under the threshold. With 16, a glance lost none of
    /// 800 training clips in a car. More looks twice at more talk.
    /// </summary>
    private const int HopelessRatio = 16;

    private readonly int _hopelessQ15 = (options.ThresholdQ15 ?? model.Rejection.ThresholdQ15) / HopelessRatio;
    private readonly Decoder _decoder = new(model, options);
    private readonly CueMeter _cues = new(model.Features.Math, model.Search.AcousticScaleQ15);
    private bool _wasHopeless;

    public ICritic Critic { get; } = model.Rejection.Critic.CreateCritic(model);

    /// <summary>Each <see cref="Cue"/> of the last utterance.</summary>
    public ReadOnlySpan<int> CuesQ8 => _cues.ValuesQ8;

    /// <summary>That of the last utterance.</summary>
    public int ConfidenceQ15 => model.Rejection.ConfidenceQ15(CuesQ8, model.Features.Math);

    /// <summary>Turns to a new stream.</summary>
    public void Reset()
    {
        _cues.Reset();
        _wasHopeless = false;
    }

    /// <summary>Null if the utterance is too short for any word.</summary>
    public Decoding? Hear(Utterance utterance)
    {
        // Talk, music and clatter would cost more than all else. While they go on, a glance is nearly always enough.
        if ((_wasHopeless ? _decoder.Glance(utterance) : _decoder.Decode(utterance)) is not Decoding decoding)
        {
            return null;
        }

        decoding = Weigh(decoding);
        if (_wasHopeless && ConfidenceQ15 >= _hopelessQ15)
        {
            decoding = Weigh(_decoder.Refine(decoding));
        }

        _cues.Remember();
        _wasHopeless = ConfidenceQ15 < _hopelessQ15;
        return decoding;
    }

    private Decoding Weigh(Decoding decoding)
    {
        Opinion opinion = Critic.Ask(decoding);
        ReadOnlySpan<int> objectionsQ8 = Critic.ObjectionsQ8(decoding.Best);
        if (!objectionsQ8.IsEmpty)
        {
            decoding = _decoder.DecodeAgain(decoding, objectionsQ8);
            opinion = Critic.Ask(decoding);
        }

        _cues.Measure(decoding, opinion, wasDisputed: !objectionsQ8.IsEmpty);
        return decoding;
    }
}
