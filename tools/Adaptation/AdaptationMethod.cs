using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Neural;
using Earshot.Acoustics.Tied;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>An adaptation method, under the name that the user knows it by.</summary>
/// <param name="Name">For <c>--method</c>.</param>
internal sealed record AdaptationMethod(string Name, Func<Segment, bool> Uses, Func<Adapter, Model> Learn)
{
    public static AdaptationMethod Paired { get; } =
        new("ratz", segment => segment.Close is not null, from => from.Paired);

    /// <summary>It asks nothing of the acoustic model.</summary>
    public static AdaptationMethod Channel { get; } = new("channel", _ => true, from => from.Interpolated);

    /// <summary>It runs only by name: in the trial it would take time, and seldom win.</summary>
    public static AdaptationMethod ByKl { get; } = new("klfa-paper", HasWords, from => from.CorrectedByKl);

    /// <summary>The simplest first, so that it wins a tie.</summary>
    public static AdaptationMethod[] All { get; } =
    [
        Channel,
        Paired,
        new("klfa", HasWords, from => from.Corrected),
        new("fmllr", HasWords, from => from.Train(from.Equalized, own => own.TransformFeatures)),
        new("mllr", HasWords, from => from.Train(from.Equalized, own => own.TransformStates)),
        new("map", HasWords, from => from.Train(from.Equalized, own => own.MoveStates)),
        new("klfa+map", HasWords, from => from.Train(from.Corrected, own => own.MoveStates)),
        ByKl,
    ];

    /// <summary>Why it cannot adapt a model, and the cure; null if it can.</summary>
    public string? ObstacleIn(Model model) =>
        SectionReader.Read(new MemoryStream(ModelFile.Write(model)), FileKind.Model, file => this switch
        {
            _ when this == Channel || file.Has(GmmModel.Tag) || file.Has(TiedMixtureModel.Tag) => null,
            _ when !file.Has(NeuralModel.Tag) =>
                $"{Name} cannot adapt a paper's scorer; use --method channel, or train again with these recordings",
            _ when this == ByKl => $"{Name} needs likelihoods, which a network does not give; use --method klfa",
            _ => null,
        });

    private static bool HasWords(Segment segment) => segment.HasWords;
}
