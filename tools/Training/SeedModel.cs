using Earshot.Acoustics.Gmm;
using Earshot.Confidence;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Nnet;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Training;

/// <summary>
/// The seed model in floating point. It gives what a few recordings cannot: how speech and noise sound in general, and
/// how far one take of a sound may lie from another.
/// </summary>
internal sealed class SeedModel
{
    /// <summary>The seed's variances count as this many takes. More blurs what is the speaker's own.</summary>
    private const float VarianceTakes = 3;

    /// <summary>The weight of speech in the filler.</summary>
    private const float SpeechShare = 0.3f;

    private readonly Gaussian[] _pause;

    /// <summary>One Gaussian for each state of the seed's words.</summary>
    private readonly Gaussian[] _speech;

    public SeedModel(TakeCount takes)
    {
        SectionReader file = SeedFile.Open();
        (Projection, Mixtures mixtures) = Dequantizer.Restore(GmmModel.Read(file));
        Gaussian[][] states = mixtures.ToGaussians();
        _pause = states[Topology.PauseState];
        _speech = Array.ConvertAll(WordsOf(states), Gaussian.Merge);
        Prior = Dequantizer.Restore(SeedFile.FrontEnd.Prior);
        var verifier = NeuralVerifierModel.Read(file["CONF"]);
        Verifier = FloatNetwork.Of(verifier.Maps, verifier.Shapes);
        Takes = takes;
    }

    public Mixtures Prior { get; }

    public Projection Projection { get; }

    public FloatNetwork Verifier { get; }

    /// <summary>Those of the recordings that it helps.</summary>
    public TakeCount Takes { get; }

    /// <summary>Puts in the seed's pause, and draws the words' variances towards the seed's ones, of 1.</summary>
    public Mixtures Steady(Mixtures mixtures)
    {
        float borrowed = VarianceTakes / (VarianceTakes + Takes.Value);
        Gaussian Widen(Gaussian gaussian) =>
            gaussian with { Variances = Array.ConvertAll(gaussian.Variances, own => float.Lerp(own, 1, borrowed)) };
        return Mixtures.Of([_pause, .. WordsOf(mixtures.ToGaussians()).Select(own => Array.ConvertAll(own, Widen))]);
    }

    /// <summary>
    /// Lets the pause stand for any speech too. A word's lead over it then says that this word was spoken, and not
    /// merely that something was.
    /// </summary>
    public Mixtures AddFiller(Mixtures mixtures)
    {
        Gaussian[][] states = mixtures.ToGaussians();
        Gaussian[] pause = Gaussian.Weigh(states[Topology.PauseState], 1 - SpeechShare);
        return Mixtures.Of([[.. pause, .. Gaussian.Weigh(_speech, SpeechShare)], .. WordsOf(states)]);
    }

    private static Gaussian[][] WordsOf(Gaussian[][] states) => states[(Topology.PauseState + 1)..];
}
