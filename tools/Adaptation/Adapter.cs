using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Methods;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>Adaptation of one model to one set of segments. What several methods start from is made once.</summary>
internal sealed class Adapter(Model model, Segment[] segments, IProgressDisplay progress)
{
    /// <summary>The share of the usual time that a method gets.</summary>
    public double Effort { get; init; } = 1;

    public Model Equalized => field ??= Equalizer.Adapt(model, segments);

    public Model Interpolated => Equalizer.Interpolate(model, Equalized, segments, Effort, progress);

    public Model Paired =>
        IAdaptableAcoustics.Of(Equalized, segments).CorrectByPairs(
            FramePairs.Of(Equalized.FrontEnd, segments), Effort, progress);

    public Model Corrected => field ??= Train(Equalized, own => own.CorrectBands);

    public Model CorrectedByKl => PaperKlfa.Adapt(Equalized, segments, progress);

    private BatchSampler BatchSampler => field ??= BatchSampler.Of(Equalized, segments, Effort);

    /// <summary>Runs a method that learns from words, on a model that has the equaliser.</summary>
    public Model Train(Model start, Func<IAdaptableAcoustics, Learner> method) =>
        method(IAdaptableAcoustics.Of(start, segments))(BatchSampler, progress);
}
