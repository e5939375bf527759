using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Adaptation.Methods;

namespace Earshot.Tools.Adaptation;

/// <summary>A way to adapt a model, by the name that the user knows it by.</summary>
/// <param name="Name">For <c>--method</c>.</param>
/// <param name="Uses">Whether a lesson is of use to it.</param>
/// <param name="Learn">Makes the adapted model.</param>
internal sealed record AdaptationMethod(string Name, Func<Lesson, bool> Uses, Func<Adapter, Model> Learn)
{
    public static AdaptationMethod Paired { get; } = new(
        "ratz", lesson => lesson.Close is not null, from => Ratz.Adapt(from.Equalized, from.Lessons, from.Progress));

    /// <summary>The simplest first, so that it wins a tie.</summary>
    public static AdaptationMethod[] All { get; } =
    [
        new("channel", _ => true, from => from.Tempered),
        Paired,
        new("klfa", HasWords, from => from.Corrected),
        new("fmllr", HasWords, from => from.Teach(from.Equalized, Fmllr.Adapt)),
        new("mllr", HasWords, from => from.Teach(from.Equalized, Mllr.Adapt)),
        new("map", HasWords, from => from.MoveMeans(from.Equalized)),
        new("klfa+map", HasWords, from => from.MoveMeans(from.Corrected)),
    ];

    private static bool HasWords(Lesson lesson) => lesson.HasWords;
}
