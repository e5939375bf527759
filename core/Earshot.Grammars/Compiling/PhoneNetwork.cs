using Earshot.Acoustics.Neural;
using Earshot.Confidence.Words;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Text;

namespace Earshot.Compiling;

/// <summary>A quantised network of phones: all of a compiled model but its grammar.</summary>
/// <param name="Confusable">For each phone and each other: noise makes one pass for the other.</param>
/// <param name="VerifiedWords">
/// Those of the one grammar that the verifier was trained for; null if it is for any.
/// </param>
internal sealed record PhoneNetwork(
    FrontEnd FrontEnd,
    NeuralModel Acoustics,
    WordVerifierModel Verifier,
    BiphoneTying Tying,
    bool[] Confusable,
    string[]? VerifiedWords)
{
    private static readonly Lazy<PhoneNetwork> BuiltIn = new(() =>
    {
        var resource = new Resource("english.acoustic");
        PhoneNetwork network = Read(SectionReader.OfResource(resource.Memory));
        resource.Release();
        return network;
    });

    public static PhoneNetwork English => BuiltIn.Value;

    /// <exception cref="InputException">The file cannot be read, or is no such model.</exception>
    public static PhoneNetwork Load(string path) => InputException.Guard(path, () =>
    {
        using FileStream stream = File.OpenRead(path);
        return SectionReader.Read(stream, FileKind.Acoustic, Read);
    });

    public static PhoneNetwork Read(SectionReader file)
    {
        var network = new PhoneNetwork(
            FrontEndSections.Read(file),
            NeuralModel.Read(file),
            WordVerifierModel.Read(file),
            BiphoneTying.Read(file["PHON"]),
            Array.ConvertAll(file["PHON"].Array<byte>(), flag => flag != 0),
            file.Has("ONLY") ? file["ONLY"].Strings() : null);
        Require.That(network.FrontEnd.IsCausal, "front end");
        Require.That(network.Tying.PdfCount <= network.Acoustics.StateCount, "tying");
        Require.That(network.Confusable.Length == network.Tying.EntryPdfs.Length, "table of like phones");
        Require.That(network.Verifier.Background.Suits(network.Acoustics), "phone loop");
        return network;
    }

    public bool AreAlike(int phone, int other) => Confusable[Tying.IndexOf(other, phone)];

    public byte[] ToBytes()
    {
        var file = new SectionWriter(FileKind.Acoustic, Acoustics.FormatVersion);
        FrontEndSections.Write(file, FrontEnd);
        Acoustics.Write(file);
        Verifier.Write(file);
        file.Section("PHON", () =>
        {
            Tying.Write(file);
            file.Array(Confusable);
        });
        if (VerifiedWords is not null)
        {
            file.Section("ONLY", () => file.Strings(VerifiedWords));
        }

        return file.Finish();
    }
}
