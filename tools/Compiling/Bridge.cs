using Earshot.Acoustics.Tied;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Compiling;

/// <summary>A bridge: all that is learned about using one phone model behind one front end.</summary>
/// <param name="Fingerprint">The <see cref="PhoneModel.Fingerprint"/> of that model.</param>
/// <param name="Features">From our cepstra to its features.</param>
/// <param name="FrontEnd">What it was learned behind, and what models that are compiled with it get.</param>
internal sealed record Bridge(int Fingerprint, FeatureBridge Features, LoopWeights Weights, FrontEnd FrontEnd)
{
    /// <summary>The fingerprint of release 1.0's front end, which its bridges do not carry.</summary>
    private const uint FirstFrontEnd = 0x6F435FDA;

    private static readonly FileKind Kind = new("bridge", "EARSHOTB", 1, "earshot-model bridge");

    /// <summary>For the US English model of PocketSphinx.</summary>
    public static Bridge BuiltIn => Read(typeof(Bridge).Assembly.GetManifestResourceStream("en-us.bridge")!);

    /// <summary>For a phone model that nothing has been learned about.</summary>
    public static Bridge Plain(MixtureImport import) =>
        new(import.Model.Fingerprint, PlainBridge.Create(import), ConfidencePriors.PlainBridge, SeedFile.FrontEnd);

    public static Bridge Load(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream);
    }

    public static Bridge Read(Stream stream) => SectionReader.Read(stream, Kind, file =>
    {
        FieldReader fields = file["BRDG"];
        FrontEnd frontEnd = file.Has("FRNT")
            ? FrontEndSections.Read(file)
            : SeedFile.Require(FirstFrontEnd, "a bridge of release 1.0", "learn it again with earshot-model bridge");
        var bridge = new Bridge(fields.Int(), FeatureBridge.Read(fields), LoopWeights.Read(fields), frontEnd);
        Require.That(bridge.Features.FeatureCount == PhoneModel.FeatureCount, "number of features");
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
            Weights.Write(file);
        });
        FrontEndSections.Write(file, FrontEnd);
        return file.Finish();
    }
}
