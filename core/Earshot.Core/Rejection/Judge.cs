using Earshot.Noise;
using Earshot.Search;

namespace Earshot.Rejection;

/// <summary>Decides the words of each utterance in a stream, and gathers the evidence for them.</summary>
internal sealed class Judge(Model model, RecognizerOptions options)
{
    private readonly Decoder _decoder = new(model, options);
    private readonly CueMeter _cues = new(model.Features.Math, model.Search.AcousticScaleQ15);

    public ICritic Critic { get; } = model.Rejection.Critic.CreateCritic(model);

    /// <summary>Each <see cref="Cue"/> of the last utterance.</summary>
    public ReadOnlySpan<int> CuesQ8 => _cues.ValuesQ8;

    /// <summary>Turns to a new stream.</summary>
    public void Reset() => _cues.Reset();

    /// <summary>Null if the utterance is too short for any word.</summary>
    public Decoding? Hear(Utterance utterance)
    {
        if (_decoder.Decode(utterance) is not Decoding decoding)
        {
            return null;
        }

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
