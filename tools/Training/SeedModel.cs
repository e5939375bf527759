using Earshot.Acoustics.Gmm;
using Earshot.Confidence;
using Earshot.Serialization;
using Earshot.Tools.Corpus;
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
    /// <summary>With this many takes of a word, recordings need no help.</summary>
    private const int AmpleTakes = 200;

    /// <summary>Up to this many takes of a word, too few can be held out to learn anything from.</summary>
    private const int FewTakes = 10;

    /// <summary>The seed's variances count as this many takes. More blurs what is the speaker's own.</summary>
    private const float VarianceTakes = 3;

    /// <summary>The weight of speech in the filler.</summary>
    private const float SpeechShare = 0.3f;

    private readonly int _takesPerWord;
    private readonly Gaussian[] _pause;

    /// <summary>One Gaussian for each state of the seed's words.</summary>
    private readonly Gaussian[] _speech;

    private SeedModel(int takesPerWord)
    {
        SectionReader file = SeedFile.Open();
        (Projection, Mixtures mixtures) = Dequantizer.Restore(GmmModel.Read(file));
        Gaussian[][] states = mixtures.ToGaussians();
        _pause = states[Topology.PauseState];
        _speech = Array.ConvertAll(WordsOf(states), Gaussian.Merge);
        Prior = Dequantizer.Restore(SeedFile.FrontEnd.Prior);
        var verifier = NeuralVerifierModel.Read(file["CONF"]);
        Verifier = FloatNetwork.Of(verifier.Maps, verifier.Shapes);
        _takesPerWord = takesPerWord;
    }

    public Mixtures Prior { get; }

    public Projection Projection { get; }

    public FloatNetwork Verifier { get; }

    /// <summary>How far the recordings stand alone: from 0 with few takes to 1, by a step for each doubling.</summary>
    public float Independence =>
        Math.Max(MathF.Log((float)_takesPerWord / FewTakes) / MathF.Log((float)AmpleTakes / FewTakes), 0);

    /// <summary>Null if the median word is said often enough.</summary>
    public static SeedModel? For(Clip[] clips)
    {
        int[] takes = [.. clips.SelectMany(clip => clip.Row.Words).CountBy(word => word).Select(each => each.Value)];
        int median = takes.Order().ElementAt(takes.Length / 2);
        return median < AmpleTakes ? new SeedModel(median) : null;
    }

    /// <summary>Puts in the seed's pause, and draws the words' variances towards the seed's ones, of 1.</summary>
    public Mixtures Steady(Mixtures mixtures)
    {
        float borrowed = VarianceTakes / (VarianceTakes + _takesPerWord);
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
