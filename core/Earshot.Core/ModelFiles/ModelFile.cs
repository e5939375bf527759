using Earshot.Compensation;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Semantics;

namespace Earshot.ModelFiles;

/// <summary>The layout of a model's sections. Each writer stands beside its reader; see docs/model-format.md.</summary>
internal static class ModelFile
{
    public static byte[] Write(Model model)
    {
        var file = new SectionWriter(FileKind.Model);
        file.Section("MATH", () => WriteMath(file, model.FrontEnd.Math));
        file.Section("FRNT", () => WriteFrontend(file, model.FrontEnd.Mfcc));
        file.Section("MMSE", () => WriteCompensation(file, model.FrontEnd));
        if (model.FrontEnd.Corrections is BandCorrections corrections)
        {
            file.Section("CORR", () => WriteCorrections(file, corrections));
        }

        AcousticSections.Write(file, model.Acoustics);
        file.Section("WORD", () => file.Strings(model.Words));
        file.Section("GRPH", () => WriteGraph(file, model.Graph));
        file.Section("SRCH", () => WriteSearch(file, model.Search));
        RejectionSections.Write(file, model.Confidence);
        WriteMeanings(file, model.Semantics);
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
    public static void WriteMeanings(SectionWriter file, SemanticGraph? semantics)
    {
        if (semantics is not null)
        {
            file.Section("MEAN", () =>
            {
                file.Int(semantics.StateCount);
                file.Array(semantics.Arcs);
                file.Strings(semantics.Names);
            });
        }
    }

    public static SemanticGraph? ReadMeanings(SectionReader file) => file.Has("MEAN")
        ? new SemanticGraph(file["MEAN"].Int(), file["MEAN"].Array<SemanticArc>(), file["MEAN"].Strings())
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

    private static void WriteFrontend(SectionWriter file, MfccTables tables)
    {
        file.Array(tables.Window.WeightsQ15);
        file.Array(tables.Fft.CosinesQ15);
        file.Array(tables.Mel.Bands);
        file.Array(tables.Mel.RootWeightsQ15);
        file.Map(tables.Dct);
    }

    private static MfccTables ReadFrontend(FieldReader fields) => new(
        new FrameWindow(fields.Array<short>()),
        new RealFft(fields.Array<short>()),
        new MelFilterbank(fields.Array<MelBand>(), fields.Array<short>()),
        fields.Map(AffineMap.InputLimit));

    private static void WriteCompensation(SectionWriter file, FrontEnd features)
    {
        WriteSettings(file, features.Settings);
        file.Array(features.GridCostQ7.Knots);
        file.Array(features.Prior.WeightCostsQ8);
        file.Array(features.Prior.MeansQ8);
        file.Array(features.Prior.DeviationsQ8);
    }

    private static FrontEnd ReadFeatures(FieldReader fields, LogMath math, MfccTables frontend) => new(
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

    public static void WriteGraph(SectionWriter file, DecodingGraph graph)
    {
        file.Int(graph.StateCount);
        file.Array(graph.Arcs);
        file.Array(graph.HmmStates);
    }

    public static DecodingGraph ReadGraph(FieldReader fields) =>
        new(fields.Int(), fields.Array<Arc>(), fields.Array<HmmState>());

    private static void WriteSearch(SectionWriter file, SearchSettings settings)
    {
        file.Int(settings.BeamQ8);
        file.Int(settings.AcousticScaleQ15);
        file.Int(settings.Endpoint.Frames);
        file.Int(settings.Endpoint.DepthQ8);
    }

    private static SearchSettings ReadSearch(FieldReader fields) =>
        new(fields.Int(), fields.Int(), new EndpointSettings(fields.Int(), fields.Int()));
}
