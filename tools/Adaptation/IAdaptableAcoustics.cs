using Earshot.Acoustics.Neural;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>A method that learns from words, bound to the model that it starts from.</summary>
internal delegate Model Learner(BatchSampler sampler, IProgressDisplay progress);

/// <summary>
/// The part of adaptation that depends on what a model's scores are made of: Gaussians, or a network.
/// </summary>
internal interface IAdaptableAcoustics
{
    static IAdaptableAcoustics Of(Model model, Segment[] segments) =>
        SectionReader.Read<IAdaptableAcoustics>(new MemoryStream(ModelFile.Write(model)), FileKind.Model, file =>
            file.Has(NeuralModel.Tag)
                ? new NetworkAdaptation(model, NeuralModel.Read(file), segments)
                : new GaussianAdaptation(model, segments));

    /// <summary>RATZ: corrections of the bands, from what a close microphone heard.</summary>
    /// <param name="effort">The share of the usual time that it gets.</param>
    Model CorrectByPairs(FramePairs[] pairs, double effort, IProgressDisplay progress);

    /// <summary>KLFA: corrections of the bands, before the model.</summary>
    Model CorrectBands(BatchSampler sampler, IProgressDisplay progress);

    /// <summary>fMLLR: one affine transform of the features.</summary>
    Model TransformFeatures(BatchSampler sampler, IProgressDisplay progress);

    /// <summary>MLLR: one affine transform of all states.</summary>
    Model TransformStates(BatchSampler sampler, IProgressDisplay progress);

    /// <summary>MAP: each state moves by itself, against a prior at its old place.</summary>
    Model MoveStates(BatchSampler sampler, IProgressDisplay progress);
}
