using System.Runtime.CompilerServices;
using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Neural;
using Earshot.Acoustics.Tied;
using Earshot.Serialization;

namespace Earshot.ModelFiles;

/// <summary>The registry of acoustic models: for each kind, the section that marks it and its reader.</summary>
internal static class AcousticModelKinds
{
    private static volatile Kind[] _kinds =
    [
        new(NeuralModel.Tag, NeuralModel.Read),
        new(TiedMixtureModel.Tag, TiedMixtureModel.Read),
        new(GmmModel.Tag, GmmModel.Read),
    ];

    /// <summary>Adds a kind that lives outside the core.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public static void Register(string tag, Func<SectionReader, IAcousticModel> read) =>
        _kinds = [.. _kinds, new(tag, read)];

    /// <summary>Reads a file's acoustic model, and no other section.</summary>
    public static IAcousticModel Read(SectionReader file) =>
        Array.Find(_kinds, kind => file.Has(kind.Tag))?.Read(file) ?? throw new ModelFormatException(
            "the model has no acoustic model of a kind that this release knows; upgrade Earshot, or make it again");

    private sealed record Kind(string Tag, Func<SectionReader, IAcousticModel> Read);
}
