using Earshot.Arithmetic;
using Earshot.Decoders;
using Earshot.Noise;

namespace Earshot.Rejection;

/// <summary>Decides the words of each utterance in a stream, and gathers the evidence for them.</summary>
internal sealed class Judge(Model model, RecognizerOptions options)
{
    /// <summary>
    /// A result with less confidence, 4%, is hopeless. Higher lets a glance lose commands in noise, and
    /// lower looks twice at more talk. It is not tied to the threshold, which thus changes no result.
    /// </summary>
    private const int HopelessQ15 = Fixed.OneQ15 / 25;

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
        if (_wasHopeless && ConfidenceQ15 >= HopelessQ15)
        {
            decoding = Weigh(_decoder.Refine(decoding));
        }

        _cues.Remember();
        _wasHopeless = ConfidenceQ15 < HopelessQ15;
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
