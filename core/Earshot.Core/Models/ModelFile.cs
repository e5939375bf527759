using Earshot.Adapting;
using Earshot.Arithmetic;
using Earshot.Compensation;
using Earshot.Endpointing;
using Earshot.Features;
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
        if (model.Features.Corrections is BandCorrections corrections)
        {
            file.Section("CORR", () => WriteCorrections(file, corrections));
        }

        AcousticSections.Write(file, model.Acoustics);
        file.Section("WORD", () => file.Strings(model.Words));
        file.Section("GRPH", () => WriteGraph(file, model.Graph));
        file.Section("SRCH", () => WriteSearch(file, model.Search));
        RejectionSections.Write(file, model.Rejection);
        WriteMeanings(file, model.Meanings);
        return file.Finish();
    }

    public static Model Read(Stream stream) => SectionReader.Read(stream, FileKind.Model, Parse);

    public static Model Parse(SectionReader file) => new(
        ReadFeatures(file["MMSE"], ReadMath(file["MATH"]), ReadFrontend(file["FRNT"])) with
        {
            Corrections = file.Has("CORR") ? ReadCorrections(file["CORR"]) : null,
        },
        AcousticSections.Read(file),
        file["WORD"].Strings(),
        ReadGraph(file["GRPH"]),
        ReadSearch(file["SRCH"]),
        RejectionSections.Read(file),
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
        var layers = new (int Span, int Stride, int Width)[sizes.Length / 3];
        for (int i = 0; i < layers.Length; i++)
        {
            layers[i] = (sizes[3 * i], sizes[3 * i + 1], sizes[3 * i + 2]);
        }

        return LayerShape.Chain(layers);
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
        file.Map(tables.Dct);
    }

    private static FrontendTables ReadFrontend(FieldReader fields) => new(
        new FrameWindow(fields.Array<short>()),
        new RealFft(fields.Array<short>()),
        new MelFilters(fields.Array<MelBand>(), fields.Array<short>()),
        fields.Map(AffineMap.InputLimit));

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

    private static void WriteCorrections(SectionWriter file, BandCorrections corrections)
    {
        AcousticSections.WriteMixtures(file, corrections.Mixture);
        file.Map(corrections.Vectors);
    }

    private static BandCorrections ReadCorrections(FieldReader fields) =>
        new(AcousticSections.ReadMixtures(fields, Frames.BandStride), fields.Map(BandCorrections.LimitQ8));

    public static void WriteGraph(SectionWriter file, WordGraph graph)
    {
        file.Int(graph.JunctionCount);
        file.Array(graph.Edges);
        file.Array(graph.Nodes);
    }

    public static WordGraph ReadGraph(FieldReader fields) =>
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
}
