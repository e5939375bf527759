using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Quantization;

/// <summary>A model made from a master, and how many of its values had to be clipped.</summary>
internal sealed record Quantized(Model Model, int ValueCount, int SaturatedCount);

/// <summary>Post-training quantisation of a master into an integer model, with its graph and its search.</summary>
internal static class Quantizer
{
    public const int DefaultBits = 8;

    /// <summary>
    /// In log odds, after the acoustic scale. Narrower is faster, and drops words that start badly: on training clips
    /// in noise, 20 changes one result in 2,000, and 12 changes one in 100.
    /// </summary>
    private const double Beam = 20;

    /// <summary>
    /// Densities that no discriminative training has tempered leave the right word far behind for a while. On speakers
    /// set aside, this costs them at most 0.1 points, half of it up to 1.4, and <see cref="Beam"/> up to 3.
    /// </summary>
    private const double LikelihoodBeam = 80;

    /// <summary>Every result comes this late at worst, however slowly its command was recorded.</summary>
    private const int LongestPauseFrames = 80;

    /// <summary>For entering a filler, so that one that is held counts as one phone.</summary>
    private const int FillerCostQ8 = Fixed.OneQ8 / 8;

    /// <summary>
    /// After one word, 210 ms that are 8 dB under its smoothed peak. Shorter or shallower cuts off a weak last
    /// sound; at 250 ms and 9 dB, more than one result in twenty comes over 400 ms after its word.
    /// </summary>
    private static readonly EndpointSettings WordPause = new(EndpointSettings.AfterWordFrames, Decibels.ToQ8(8));

    /// <summary>A phrase has weak syllables, and gaps between its words.</summary>
    private static readonly EndpointSettings PhrasePause = new(frames: 33, Decibels.ToQ8(20));

    /// <param name="bits">Those of a Gaussian's values. A network's weights have 8.</param>
    public static Quantized Quantize(Master master, int bits)
    {
        var rounder = new Rounder();
        Model model = master is UtteranceMaster densities
            ? Quantize(densities, bits, rounder)
            : Quantize((PrototypeMaster)master, rounder);
        return new Quantized(model, rounder.ValueCount, rounder.SaturatedCount);
    }

    private static Model Quantize(UtteranceMaster master, int bits, Rounder rounder)
    {
        FrontEnd frontEnd = GmmQuantizer.QuantizeFeatures(master.Compensation, master.Prior, rounder);
        return new Model(
            frontEnd with { UsualCompensation = (master as StreamMaster)?.Method ?? CompensationMethod.Mmse },
            master is StreamMaster streams
                ? streams.Quantize(bits, rounder)
                : GmmQuantizer.Quantize((GmmMaster)master, frontEnd, bits, rounder),
            GrammarOf(master, master.ForwardProbabilities, master.AcousticScale),
            SearchOf(master, master.AcousticScale),
            RejectionQuantizer.Quantize(master.Verifier, master.RescoringWeight, master.ConfidenceWeights, rounder));
    }

    private static Model Quantize(PrototypeMaster master, Rounder rounder)
    {
        FloatLinear output = master.Output;
        int[] fillers = [0, .. Enumerable.Range(0, output.OutputCount).Skip(master.Topology.StateCount)];
        var loop = new DecodingGraph(
            1,
            Array.ConvertAll(fillers, pdf => new Arc(0, 0, Arc.Pause, 1, pdf == 0 ? 0 : FillerCostQ8)),
            Array.ConvertAll(fillers, pdf => new HmmState((ushort)pdf, 0, 0)));
        return new Model(
            master.FrontEnd,
            NetworkQuantizer.Quantize(master.Encoder, output, rounder),
            GrammarOf(master, forwardProbabilities: null, acousticScale: 1),
            SearchOf(master, acousticScale: 1),
            RejectionQuantizer.Of(loop, master.Weights));
    }

    private static CompiledGrammar GrammarOf(Master master, float[]? forwardProbabilities, float acousticScale) => new(
        master.Topology.Words,
        master.Phrases is Phrases phrases
            ? master.Topology.GraphOf(phrases.Acceptor, forwardProbabilities, 1.0 / acousticScale)
            : master.Topology.Graph(forwardProbabilities, 1.0 / acousticScale),
        master.Phrases?.Semantics);

    private static SearchSettings SearchOf(Master master, float acousticScale) => new(
        (int)((master is StreamMaster ? LikelihoodBeam : Beam) / acousticScale * Fixed.OneQ8),
        Math.Min((int)(acousticScale * Fixed.OneQ15), short.MaxValue),
        PauseOf(master));

    /// <summary>Noise widens a lull, by hiding the sounds beside it, so the pause outlasts it by a word's.</summary>
    private static EndpointSettings PauseOf(Master master) => master.LullFrames is int lull
        ? new(Math.Clamp(lull + WordPause.Frames, PhrasePause.Frames, LongestPauseFrames), PhrasePause.DepthQ8)
        : (master.Phrases?.HasSeveralWords ?? master.Topology.IsLoop) ? PhrasePause
        : WordPause;
}
