using Earshot.Acoustics.Tied;
using Earshot.Confidence;
using Earshot.Serialization;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Compiling;

/// <summary>
/// All that is learned about using one phone model behind our front end. It holds nothing of the model.
/// </summary>
/// <param name="Fingerprint">The <see cref="PhoneModel.Fingerprint"/> of that model.</param>
/// <param name="Features">From our cepstra to its features.</param>
/// <param name="PhoneLoopWeightsQ8">One for each <see cref="PhoneLoopFeature"/>.</param>
/// <param name="ConfidenceWeightsQ8">One for each <see cref="ConfidenceFeature"/>.</param>
internal sealed record Bridge(int Fingerprint, FeatureBridge Features, short[] PhoneLoopWeightsQ8, short[] ConfidenceWeightsQ8)
{
    private static readonly FileKind Kind = new("bridge", "EARSHOTB", 1, "bridge");

    /// <summary>For the US English model of PocketSphinx.</summary>
    public static Bridge BuiltIn
    {
        get
        {
            using Stream stream = typeof(Bridge).Assembly.GetManifestResourceStream("en-us.bridge")!;
            return Read(stream);
        }
    }

    /// <summary>
    /// For a model that nothing has been learned about. The weights were calibrated by <c>bridge --epochs 0</c> for
    /// the US English one, and every calibration starts from them.
    /// </summary>
    public static Bridge Plain(MixtureImport import) => new(
        import.Model.Fingerprint,
        PlainBridge.Create(import),
        PhoneLoopWeightsQ8: [22, 151, 158, 75, 142, -311, -272],
        ConfidenceWeightsQ8: [-12, 259, 0, 6, 52, -167, 381, -139, -31, -159]);

    public static Bridge Load(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream);
    }

    public static Bridge Read(Stream stream) => SectionReader.Read(stream, Kind, file =>
    {
        FieldReader fields = file["BRDG"];
        var bridge = new Bridge(
            fields.Int(), FeatureBridge.Read(fields), fields.Array<short>(), fields.Array<short>());
        Require.That(bridge.Features.FeatureCount == PhoneModel.FeatureCount, "number of features");
        Require.That(bridge.PhoneLoopWeightsQ8.Length == PhoneLoopModel.FeatureCount, "number of signs");
        Require.That(bridge.ConfidenceWeightsQ8.Length == ConfidenceModel.FeatureCount, "number of cues");
        return bridge;
    });

    public bool Suits(PhoneModel model) =>
        Fingerprint == model.Fingerprint
        && (Features.Network.Length == 0 || Features.OutputCount == Features.FeatureCount + model.Phones.ClassCount);

    public byte[] ToBytes()
    {
        var file = new SectionWriter(Kind);
        file.Section("BRDG", () =>
        {
            file.Int(Fingerprint);
            Features.Write(file);
            file.Array(PhoneLoopWeightsQ8);
            file.Array(ConfidenceWeightsQ8);
        });
        return file.Finish();
    }
}
