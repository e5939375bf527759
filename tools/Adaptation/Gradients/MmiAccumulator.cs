using System.Numerics.Tensors;
using Earshot.Acoustics;
using Earshot.Features;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>
/// The occupancies of an integer model's Gaussians under a <see cref="Criterion"/>, from the device's own scores. It is
/// for one thread.
/// </summary>
internal sealed class MmiAccumulator(Model model, AdaptableGaussians gaussians, Criterion criterion)
{
    /// <summary>From costs to log odds. Lower learns from more distant rivals, and less from close ones.</summary>
    private const double Scale = 0.1;

    /// <summary>In log odds. Wider keeps rivals that start badly, and takes much longer in a large grammar.</summary>
    private const double DenominatorBeam = 6;

    /// <summary>The words that were said must survive, however badly they fit.</summary>
    private const double NumeratorBeam = 60;

    /// <summary>
    /// In log odds: the margin that the right state needs in a frame before its rivals are left alone.
    /// </summary>
    private const double Boost = 0.25;

    /// <summary>There is more pause than speech, and fitting it tells no words apart.</summary>
    private const float PauseWeight = 0.2f;

    /// <summary>A state with less posterior and less gradient weight in a frame is passed over.</summary>
    private const float NegligibleOccupancy = 0.004f;

    private readonly IAcousticScorer _scorer = gaussians.Acoustics.CreateScorer(model.FrontEnd.Math);
    private readonly IDifferentiableScorer _passes = gaussians.CreateScorer();

    private readonly BoostedMmi _mmi = new(
        new WeightedGraph(model.Graph, Scale, DenominatorBeam),
        Boost,
        [.. Enumerable.Range(0, model.Acoustics.StateCount)],
        new ForwardBackward(leastPosterior: NegligibleOccupancy / 4));

    private readonly HashSet<int> _pauses =
    [
        .. from arc in model.Graph.Arcs.Index()
           where arc.Item.Word == Arc.Pause
           from state in model.Graph.HmmStatesOf(arc.Index)
           select (int)state.Pdf,
    ];

    private Occupancy[] _states = [];

    /// <summary>Calls back for each frame that has any occupancy, with its features and its Gaussians.</summary>
    public void Accumulate(FeatureFrames frames, DecodingGraph numerator, Action<float[], List<Occupancy>> add)
    {
        _scorer.Load(frames);
        _passes.Load(frames.Cepstra);
        MmiResult? result = _mmi.Run(
            new WeightedGraph(numerator, Scale, NumeratorBeam),
            _scorer.FramesReady,
            (frame, pdf) => WeightedGraph.WeightOf(_scorer.CostQ8(frame, pdf), Scale));
        (float[] features, List<Occupancy> own) = (new float[gaussians.FeatureCount], []);
        foreach ((int step, MmiOccupancy[][] alike) in (result?.Frames ?? []).Chunk(_passes.FrameStep).Index())
        {
            _states = [.. alike.SelectMany(frame => frame).GroupBy(each => each.Pdf).Select(Weigh).Where(Counts)];
            if (_states.Length > 0)
            {
                TensorPrimitives.ConvertChecked(_passes.TurnTo(step), features.AsSpan());
                own.Clear();
                Array.ForEach(_states, state => _passes.Share(state, own));
                add(features, own);
            }
        }
    }

    /// <summary>The criterion's gradient by each cepstrum of each frame.</summary>
    public float[] CepstrumGradient(FeatureFrames frames, DecodingGraph numerator)
    {
        float[] gradient = new float[frames.FramesReady * Frames.CepstrumCount];
        Accumulate(frames, numerator, (features, own) =>
            _passes.Backpropagate(gaussians.FeatureGradient(features, own), _states, gradient));
        return gradient;
    }

    private static bool Counts(Occupancy state) =>
        Math.Max(state.Posterior, Math.Abs(state.GradientWeight)) > NegligibleOccupancy;

    private Occupancy Weigh(IGrouping<int, MmiOccupancy> state)
    {
        float posterior = state.Sum(own => own.Numerator) * (_pauses.Contains(state.Key) ? PauseWeight : 1);
        float mmi = state.Sum(own => own.Numerator - own.Denominator);
        return new(state.Key, posterior, criterion.LikelihoodWeight * posterior + criterion.MmiWeight * mmi);
    }
}
