using System.Runtime.CompilerServices;
using Earshot.Acoustics;
using Earshot.Acoustics.Gfa;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Neural;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.Acoustics.Streams;
using Earshot.Acoustics.Tied;
using Earshot.Acoustics.WaveletTree;
using Earshot.Serialization;

namespace Earshot.ModelFiles;

/// <summary>The registry of acoustic models: for each kind, the section that marks it and its reader.</summary>
internal static class AcousticModelKinds
{
    /// <summary>Those that may also be a stream, and whose section opens with their features.</summary>
    /// <remarks>It is made when it is asked for, so that other models pay nothing.</remarks>
    private static Dictionary<string, Func<FeatureSet, FieldReader, ObservationModel>> StreamKinds => field ??= new()
    {
        [DiagonalModel.Tag] = DiagonalModel.Read,
        [GfaModel.Tag] = GfaModel.Read,
        [SgmmModel.Tag] = SgmmModel.Read,
        [Hmm2Model.Tag] = Hmm2Model.Read,
        [WaveletTreeModel.Tag] = WaveletTreeModel.Read,
    };

    private static volatile Kind[] _kinds =
    [
        new(NeuralModel.Tag, NeuralModel.Read),
        new(TiedMixtureModel.Tag, TiedMixtureModel.Read),
        new(GmmModel.Tag, GmmModel.Read),
        new(MultiStreamModel.Tag, file => MultiStreamModel.Read(file[MultiStreamModel.Tag], ReadNested)),
    ];

    /// <summary>Adds a kind that lives outside the core.</summary>
    [MethodImpl(MethodImplOptions.Synchronized)]
    public static void Register(string tag, Func<SectionReader, IAcousticModel> read) =>
        _kinds = [.. _kinds, new(tag, read)];

    /// <summary>Reads a file's acoustic model, and no other section.</summary>
    public static IAcousticModel Read(SectionReader file)
    {
        if (Array.Find(_kinds, kind => file.Has(kind.Tag)) is Kind found)
        {
            return found.Read(file);
        }

        foreach (string tag in file.SectionLengths.Keys)
        {
            if (StreamKinds.ContainsKey(tag))
            {
                return ReadStream(tag, file[tag]);
            }
        }

        throw Unknown();
    }

    private static ObservationModel ReadNested(FieldReader fields)
    {
        (string tag, ReadOnlyMemory<byte> section) = fields.Section();
        return StreamKinds.ContainsKey(tag) ? ReadStream(tag, new FieldReader(section)) : throw Unknown();
    }

    private static ObservationModel ReadStream(string tag, FieldReader fields) =>
        StreamKinds[tag](FeatureKinds.Read(fields), fields);

    private static ModelFormatException Unknown() =>
        new("the model has no acoustic model of a kind that this release knows; upgrade Earshot, or make it again");

    private sealed record Kind(string Tag, Func<SectionReader, IAcousticModel> Read);
}
