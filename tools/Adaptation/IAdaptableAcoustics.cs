using Earshot.Acoustics.Neural;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Tools.Adaptation.Gradients;

namespace Earshot.Tools.Adaptation;

/// <summary>A method that learns from words, bound to the model that it starts from.</summary>
internal delegate Model Learner(BatchSampler sampler, Criterion criterion, IProgressDisplay progress);

/// <summary>The part of adaptation that depends on what a model's scores are made of: Gaussians, or a network.</summary>
internal interface IAdaptableAcoustics
{
    /// <summary>Beside MMI, in the criterion.</summary>
    float LikelihoodWeight { get; }

    static IAdaptableAcoustics Of(Model model) =>
        SectionReader.Read<IAdaptableAcoustics>(new MemoryStream(ModelFile.Write(model)), FileKind.Model, file =>
            file.Has(NeuralModel.Tag)
                ? new NetworkAdaptation(model, NeuralModel.Read(file), model.Confidence.Verifier.Loop)
                : new GaussianAdaptation(model));

    /// <summary>KLFA: corrections of the bands, before the model.</summary>
    Model CorrectBands(BatchSampler sampler, Criterion criterion, IProgressDisplay progress);

    /// <summary>fMLLR: one affine transform of the features.</summary>
    Model TransformFeatures(BatchSampler sampler, Criterion criterion, IProgressDisplay progress);

    /// <summary>MLLR: one affine transform of all states.</summary>
    Model TransformStates(BatchSampler sampler, Criterion criterion, IProgressDisplay progress);

    /// <summary>MAP: each state moves by itself, against a prior at its old place.</summary>
    Model MoveStates(BatchSampler sampler, Criterion criterion, IProgressDisplay progress);
}
