using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Tied;
using Earshot.FixedPoint;

namespace Earshot.ModelFiles;

/// <summary>The layout of a model's acoustics: GAUS and SPEC in a trained one, TIED in a compiled one.</summary>
internal static class AcousticSections
{
    public static void Write(SectionWriter file, IAcousticModel acoustics)
    {
        if (acoustics is TiedMixtureModel tied)
        {
            file.Section("TIED", () => WriteTied(file, tied));
        }
        else
        {
            file.Section("GAUS", () => WriteGaussians(file, (GmmModel)acoustics));
        }

        if (acoustics is GmmModel { Spectra: AffineMap spectra })
        {
            file.Section("SPEC", () => file.NarrowMap(spectra));
        }
    }

    public static IAcousticModel Read(SectionReader file) => file.Has("TIED")
        ? ReadTied(file["TIED"])
        : ReadGaussians(file["GAUS"], file.Has("SPEC") ? file["SPEC"].NarrowMap() : null);

    public static void WriteBridge(SectionWriter file, FeatureBridge bridge)
    {
        file.Array(bridge.UsualMeanQ5);
        file.Map(bridge.Plain);
        file.Int(bridge.Network.Length);
        for (int layer = 0; layer < bridge.Network.Length; layer++)
        {
            Action<AffineMap> write = layer < bridge.Network.Length - 1 ? file.NarrowMap : file.Map;
            write(bridge.Network[layer]);
        }
    }

    public static FeatureBridge ReadBridge(FieldReader fields)
    {
        (short[] usualMeanQ5, AffineMap plain, int count) =
            (fields.Array<short>(), fields.Map(short.MaxValue), fields.Int());
        Require.Within(count, 0, FeatureBridge.MaxLayers, "number of layers");
        var network = new AffineMap[count];
        for (int layer = 0; layer < count; layer++)
        {
            network[layer] = layer < count - 1 ? fields.NarrowMap() : fields.Map(short.MaxValue);
        }

        return new FeatureBridge(usualMeanQ5, plain, network);
    }

    public static void WriteMixtures(SectionWriter file, GmmSet mixtures)
    {
        file.Int(mixtures.Bits);
        file.Array(mixtures.ComponentCounts);
        file.Array(mixtures.BaseCostsQ8);
        if (mixtures.Bits == 8)
        {
            file.Array(Array.ConvertAll(mixtures.Means, mean => (sbyte)(mean >> GmmSet.NarrowMeanShift)));
            file.Array(
                Array.ConvertAll(mixtures.PrecisionsQ15, p => (byte)(p >> GmmSet.NarrowPrecisionShift)));
        }
        else
        {
            file.Array(mixtures.Means);
            file.Array(mixtures.PrecisionsQ15);
        }
    }

    public static GmmSet ReadMixtures(FieldReader fields, int dimensions)
    {
        int bits = fields.Int();
        ushort[] componentCounts = fields.Array<ushort>();
        short[] baseCostsQ8 = fields.Array<short>();
        short[] means = bits == 8
            ? fields.Widened(isSigned: true, GmmSet.NarrowMeanShift)
            : fields.Array<short>();
        short[] precisionsQ15 = bits == 8
            ? fields.Widened(isSigned: false, GmmSet.NarrowPrecisionShift)
            : fields.Array<short>();
        return new GmmSet(bits, dimensions, componentCounts, baseCostsQ8, means, precisionsQ15);
    }

    private static void WriteTied(SectionWriter file, TiedMixtureModel model)
    {
        WriteBridge(file, model.Bridge);
        file.Int(model.FrameStep);
        file.Int(model.Codebooks.StreamCount);
        file.Int(model.Codebooks.Width);
        file.Int(model.Codebooks.RowCount);
        file.Array(model.Codebooks.BaseCostsQ4);
        file.Array(model.Codebooks.Shapes);
        file.Array(model.StateCodebooks);
        file.Array(model.StateClasses);
        file.Array(model.Weights);
        file.Array(model.ScaleQ24);
    }

    private static TiedMixtureModel ReadTied(FieldReader fields) => new(
        ReadBridge(fields),
        fields.Int(),
        new Codebooks(fields.Int(), fields.Int(), fields.Int(), fields.Array<short>(), fields.Array<short>()),
        fields.Array<ushort>(),
        fields.Array<ushort>(),
        fields.Array<byte>(),
        fields.Array<int>());

    private static void WriteGaussians(SectionWriter file, GmmModel acoustics)
    {
        file.Int(acoustics.Context);
        file.Map(acoustics.Projection);
        WriteMixtures(file, acoustics.Mixtures);
    }

    private static GmmModel ReadGaussians(FieldReader fields, AffineMap? spectra)
    {
        int context = fields.Int();
        AffineMap projection = fields.Map(GmmSet.FeatureLimit);
        return new GmmModel(context, projection, ReadMixtures(fields, projection.OutputCount), spectra);
    }
}
