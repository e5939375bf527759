using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Methods;

namespace Earshot.Tools.Adaptation;

/// <summary>The classical methods, for a model of Gaussians.</summary>
internal sealed class GaussianAdaptation(Model model) : IAdaptableAcoustics
{
    private readonly AdaptableGaussians _gaussians = AdaptableGaussians.Of(model);

    public float LikelihoodWeight => _gaussians.Tuning.LikelihoodWeight;

    public Model CorrectBands(BatchSampler sampler, Criterion criterion, IProgressDisplay progress) =>
        Klfa.Adapt(model, sampler, () => new MmiAccumulator(model, _gaussians, criterion).CepstrumGradient, progress);

    public Model TransformFeatures(BatchSampler sampler, Criterion criterion, IProgressDisplay progress) =>
        Fmllr.Adapt(model, sampler, criterion, progress);

    public Model TransformStates(BatchSampler sampler, Criterion criterion, IProgressDisplay progress) =>
        Mllr.Adapt(model, sampler, criterion, progress);

    public Model MoveStates(BatchSampler sampler, Criterion criterion, IProgressDisplay progress) =>
        MapMeans.Adapt(model, sampler, criterion, progress);
}
