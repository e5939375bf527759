using Earshot.Decoding;
using Earshot.Noise;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// Times the stages of a model that streams. A real decoder does the work, and says when each has ended.
/// </summary>
internal sealed class StreamingStages(Model model, StageTimes times, Action<DecodedPhrase> deliver) : ILaterStages
{
    private readonly IPhraseDecoder _decoder =
        PhraseDecoders.Create(model, new(), wake: null, deliver, new DecoderProbes { Lap = times.Charge });

    public void Add(NoisyFrame frame) => _decoder.Add(frame);

    public void Finish() => _decoder.Finish();
}
