using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Adaptation;

/// <summary>An adaptation method, under the name that the user knows it by.</summary>
/// <param name="Name">For <c>--method</c>.</param>
internal sealed record AdaptationMethod(string Name, Func<Segment, bool> Uses, Func<Adapter, Model> Learn)
{
    public static AdaptationMethod Paired { get; } =
        new("ratz", segment => segment.Close is not null, from => from.Paired);

    /// <summary>The simplest first, so that it wins a tie.</summary>
    public static AdaptationMethod[] All { get; } =
    [
        new("channel", _ => true, from => from.Interpolated),
        Paired,
        new("klfa", HasWords, from => from.Corrected),
        new("fmllr", HasWords, from => from.Train(from.Equalized, own => own.TransformFeatures)),
        new("mllr", HasWords, from => from.Train(from.Equalized, own => own.TransformStates)),
        new("map", HasWords, from => from.Train(from.Equalized, own => own.MoveStates)),
        new("klfa+map", HasWords, from => from.Train(from.Corrected, own => own.MoveStates)),
    ];

    private static bool HasWords(Segment segment) => segment.HasWords;
}
