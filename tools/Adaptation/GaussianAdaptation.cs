using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>The classical methods, for a model of Gaussians.</summary>
internal sealed class GaussianAdaptation(Model model, Segment[] segments) : IAdaptableAcoustics
{
    private readonly AdaptableGaussians _gaussians = AdaptableGaussians.Of(model);

    private Criterion Criterion => Criterion.For(_gaussians.Tuning.LikelihoodWeight, segments);

    public Model CorrectByPairs(FramePairs[] pairs, double effort, IProgressDisplay progress) =>
        Ratz.Adapt(model, pairs, progress);

    public Model CorrectBands(BatchSampler sampler, IProgressDisplay progress) =>
        Klfa.Adapt(model, sampler, CreateGradient, progress);

    public Model TransformFeatures(BatchSampler sampler, IProgressDisplay progress) =>
        Fmllr.Adapt(model, sampler, Criterion, progress);

    public Model TransformStates(BatchSampler sampler, IProgressDisplay progress) =>
        Mllr.Adapt(model, sampler, Criterion, progress);

    public Model MoveStates(BatchSampler sampler, IProgressDisplay progress) =>
        ConfidenceShift.AfterMap(MapMeans.Adapt(model, sampler, Criterion, progress), segments);

    private CepstrumGradient CreateGradient()
    {
        var mmi = new MmiAccumulator(model, _gaussians, Criterion);
        return (frames, example) => mmi.CepstrumGradient(frames, example.Numerator);
    }
}
