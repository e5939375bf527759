using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.Compensation;
using Earshot.Frontend;
using Earshot.Meanings;
using Earshot.Rejection;
using Earshot.Search;

namespace Earshot.Models;

/// <summary>The layout of a model's sections. Each writer stands beside its reader; see docs/model-format.md.</summary>
internal static class ModelFile
{
    public static byte[] Write(Model model)
    {
        var file = new SectionWriter(FileKind.Model);
        file.Section("MATH", () => WriteMath(file, model.Features.Math));
        file.Section("FRNT", () => WriteFrontend(file, model.Features.Frontend));
        file.Section("MMSE", () => WriteCompensation(file, model.Features));
        file.Section("GAUS", () => WriteAcoustics(file, (GaussianModel)model.Acoustics));
        file.Section("WORD", () => file.Strings(model.Words));
        file.Section("GRPH", () => WriteGraph(file, model.Graph));
        file.Section("SRCH", () => WriteSearch(file, model.Search));
        file.Section("CONF", () => WriteRejection(file, model.Rejection));
        WriteMeanings(file, model.Meanings);
        return file.Finish();
    }

    public static Model Read(Stream stream) => SectionReader.Read(stream, FileKind.Model, Parse);

    public static Model Parse(SectionReader file) => new(
        ReadFeatures(file["MMSE"], ReadMath(file["MATH"]), ReadFrontend(file["FRNT"])),
        ReadAcoustics(file["GAUS"]),
        file["WORD"].Strings(),
        ReadGraph(file["GRPH"]),
        ReadSearch(file["SRCH"]),
        ReadRejection(file["CONF"]),
        ReadMeanings(file));

    /// <summary>A whole section, or none.</summary>
    public static void WriteMeanings(SectionWriter file, MeaningGraph? meanings)
    {
        if (meanings is not null)
        {
            file.Section("MEAN", () =>
            {
                file.Int(meanings.StateCount);
                file.Array(meanings.Steps);
                file.Strings(meanings.Names);
            });
        }
    }

    public static MeaningGraph? ReadMeanings(SectionReader file) => file.Has("MEAN")
        ? new MeaningGraph(file["MEAN"].Int(), file["MEAN"].Array<Step>(), file["MEAN"].Strings())
        : null;

    public static void WriteSettings(SectionWriter file, CompensationSettings settings)
    {
        file.Int(settings.NBest);
        file.Int(settings.LargestAttenuationQ8);
        file.Int(settings.FloorDepthQ8);
    }

    public static CompensationSettings ReadSettings(FieldReader fields) =>
        new(fields.Int(), fields.Int(), fields.Int());

    public static void WriteShapes(SectionWriter file, LayerShape[] shapes) =>
        file.Array<int>([.. shapes.SelectMany(shape => new[] { shape.Span, shape.Stride, shape.Width })]);

    public static LayerShape[] ReadShapes(FieldReader fields)
    {
        int[] sizes = fields.Array<int>();
        Require.That(sizes.Length % 3 == 0, "layer size");
        return LayerShape.Chain([.. sizes.Chunk(3).Select(layer => (layer[0], layer[1], layer[2]))]);
    }

    private static void WriteMath(SectionWriter file, LogMath math)
    {
        file.Array(math.LogTableQ16);
        file.Array(math.ExpTableQ15);
        file.Array(math.LogAddQ8.Knots);
        file.Array(math.LogSubtractQ8.Knots);
        file.Array(math.ShareQ8.Knots);
    }

    private static LogMath ReadMath(FieldReader fields) =>
        new(fields.Array<ushort>(), fields.Array<ushort>(), ReadCurve(fields), ReadCurve(fields), ReadCurve(fields));

    private static Curve ReadCurve(FieldReader fields) => new(fields.Array<byte>());

    private static void WriteFrontend(SectionWriter file, FrontendTables tables)
    {
        file.Array(tables.Window.WeightsQ15);
        file.Array(tables.Fft.CosinesQ15);
        file.Array(tables.Mel.Bands);
        file.Array(tables.Mel.RootWeightsQ15);
        WriteMap(file, tables.Dct);
    }

    private static FrontendTables ReadFrontend(FieldReader fields) => new(
        new FrameWindow(fields.Array<short>()),
        new RealFft(fields.Array<short>()),
        new MelFilters(fields.Array<MelBand>(), fields.Array<short>()),
        ReadMap(fields, AffineMap.InputLimit));

    private static void WriteMap(SectionWriter file, AffineMap map)
    {
        file.Array(map.Weights);
        file.Array(map.Biases);
        file.Int(map.Shift);
    }

    private static AffineMap ReadMap(FieldReader fields, int outputLimit) =>
        new(fields.Array<short>(), fields.Array<short>(), fields.Int(), outputLimit);

    private static void WriteCompensation(SectionWriter file, FeatureModel features)
    {
        WriteSettings(file, features.Settings);
        file.Array(features.GridCostQ7.Knots);
        file.Array(features.Prior.WeightCostsQ8);
        file.Array(features.Prior.MeansQ8);
        file.Array(features.Prior.DeviationsQ8);
    }

    private static FeatureModel ReadFeatures(FieldReader fields, LogMath math, FrontendTables frontend) => new(
        math,
        frontend,
        ReadSettings(fields),
        ReadCurve(fields),
        new SpeechPrior(fields.Array<short>(), fields.Array<short>(), fields.Array<short>(), math));

    private static void WriteAcoustics(SectionWriter file, GaussianModel acoustics)
    {
        GaussianMixtures mixtures = acoustics.Mixtures;
        file.Int(acoustics.Context);
        WriteMap(file, acoustics.Projection);
        file.Int(mixtures.Bits);
        file.Array(mixtures.ComponentCounts);
        file.Array(mixtures.BaseCostsQ8);
        if (mixtures.Bits == 8)
        {
            file.Array(Array.ConvertAll(mixtures.Means, mean => (sbyte)(mean >> GaussianMixtures.NarrowMeanShift)));
            file.Array(
                Array.ConvertAll(mixtures.PrecisionsQ15, p => (byte)(p >> GaussianMixtures.NarrowPrecisionShift)));
        }
        else
        {
            file.Array(mixtures.Means);
            file.Array(mixtures.PrecisionsQ15);
        }
    }

    private static GaussianModel ReadAcoustics(FieldReader fields)
    {
        int context = fields.Int();
        AffineMap projection = ReadMap(fields, GaussianMixtures.FeatureLimit);
        int bits = fields.Int();
        ushort[] componentCounts = fields.Array<ushort>();
        short[] baseCostsQ8 = fields.Array<short>();
        short[] means = bits == 8
            ? Array.ConvertAll(fields.Array<sbyte>(), mean => (short)(mean << GaussianMixtures.NarrowMeanShift))
            : fields.Array<short>();
        short[] precisionsQ15 = bits == 8
            ? Array.ConvertAll(fields.Array<byte>(), p => (short)(p << GaussianMixtures.NarrowPrecisionShift))
            : fields.Array<short>();
        var mixtures =
            new GaussianMixtures(bits, projection.OutputCount, componentCounts, baseCostsQ8, means, precisionsQ15);
        return new GaussianModel(context, projection, mixtures);
    }

    private static void WriteGraph(SectionWriter file, WordGraph graph)
    {
        file.Int(graph.JunctionCount);
        file.Array(graph.Edges);
        file.Array(graph.Nodes);
    }

    private static WordGraph ReadGraph(FieldReader fields) =>
        new(fields.Int(), fields.Array<Edge>(), fields.Array<Node>());

    private static void WriteSearch(SectionWriter file, SearchSettings settings)
    {
        file.Int(settings.BeamQ8);
        file.Int(settings.AcousticScaleQ15);
        file.Int(settings.Pause.Frames);
        file.Int(settings.Pause.DepthQ8);
    }

    private static SearchSettings ReadSearch(FieldReader fields) =>
        new(fields.Int(), fields.Int(), new PauseSettings(fields.Int(), fields.Int()));

    private static void WriteRejection(SectionWriter file, RejectionModel rejection)
    {
        WriteShapes(file, rejection.Verifier.Shapes);
        foreach (AffineMap map in rejection.Verifier.Maps)
        {
            file.Array(Array.ConvertAll(map.Weights, weight => checked((sbyte)weight)));
            file.Array(map.Biases);
            file.Int(map.Shift);
        }

        file.Int(rejection.VoteQ8);
        file.Array(rejection.WeightsQ8);
        file.Int(rejection.ThresholdQ15);
    }

    private static RejectionModel ReadRejection(FieldReader fields)
    {
        LayerShape[] shapes = ReadShapes(fields);
        AffineMap[] maps = Array.ConvertAll(shapes, _ => new AffineMap(
            Array.ConvertAll(fields.Array<sbyte>(), weight => (short)weight),
            fields.Array<short>(),
            fields.Int(),
            AffineMap.InputLimit));
        return new RejectionModel(new Verifier(shapes, maps), fields.Int(), fields.Array<short>(), fields.Int());
    }
}
