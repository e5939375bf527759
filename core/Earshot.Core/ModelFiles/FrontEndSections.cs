using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.ModelFiles;

/// <summary>The sections of a <see cref="FrontEnd"/>: MATH, FRNT, MMSE, and perhaps CAUS, COMP and CORR.</summary>
internal static class FrontEndSections
{
    public static void Write(SectionWriter file, FrontEnd frontEnd)
    {
        file.Section("MATH", () => WriteMath(file, frontEnd.Math));
        file.Section("FRNT", () => WriteMfcc(file, frontEnd.Mfcc));
        file.Section("MMSE", () => WriteCompensation(file, frontEnd));
        if (frontEnd.IsCausal)
        {
            file.Section("CAUS", () => { });
        }

        if (frontEnd.UsualCompensation != CompensationMethod.Mmse)
        {
            file.Section("COMP", () => file.Int((int)frontEnd.UsualCompensation));
        }

        if (frontEnd.Corrections is BandCorrections corrections)
        {
            file.Section("CORR", () => corrections.Write(file));
        }
    }

    public static FrontEnd Read(SectionReader file)
    {
        (FieldReader mmse, LogMath math) = (file["MMSE"], ReadMath(file["MATH"]));
        return new FrontEnd(
            math,
            ReadMfcc(file["FRNT"]),
            CompensationSettings.Read(mmse),
            ReadCurve(mmse),
            new SpeechPrior(mmse.Array<short>(), mmse.Array<short>(), mmse.Array<short>(), math))
        {
            IsCausal = file.Has("CAUS"),
            UsualCompensation = file.Has("COMP") ? ReadCompensation(file["COMP"]) : CompensationMethod.Mmse,
            Corrections = file.Has("CORR") ? BandCorrections.Read(file["CORR"]) : null,
        };
    }

    /// <summary>One of those that a model can be trained with.</summary>
    public static CompensationMethod ReadCompensation(FieldReader fields)
    {
        var method = (CompensationMethod)fields.Int();
        Require.That(
            method is CompensationMethod.Mmse or CompensationMethod.None or CompensationMethod.Jud, "compensation");
        return method;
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

    private static void WriteMfcc(SectionWriter file, MfccTables tables)
    {
        file.Array(tables.Window.WeightsQ15);
        file.Array(tables.Fft.CosinesQ15);
        file.Array(tables.Mel.Bands);
        file.Array(tables.Mel.RootWeightsQ15);
        file.Map(tables.Dct);
    }

    private static MfccTables ReadMfcc(FieldReader fields) => new(
        new FrameWindow(fields.Array<short>()),
        new RealFft(fields.Array<short>()),
        new MelFilterbank(fields.Array<MelBand>(), fields.Array<short>()),
        fields.Map(AffineMap.InputLimit));

    private static void WriteCompensation(SectionWriter file, FrontEnd frontEnd)
    {
        frontEnd.Settings.Write(file);
        file.Array(frontEnd.GridCostQ7.Knots);
        file.Array(frontEnd.Prior.WeightCostsQ8);
        file.Array(frontEnd.Prior.MeansQ8);
        file.Array(frontEnd.Prior.DeviationsQ8);
    }
}
