using System.Numerics.Tensors;
using Earshot.Compiling;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Text;

namespace Earshot.Tools.Neural;

/// <summary>A trained acoustic network in floating point, with all that is needed to make models of it.</summary>
/// <param name="Bigrams">The probability of each phone after each, by the earlier one.</param>
/// <param name="Output">From an embedding to each pdf's log likelihood, and then to each phone's logit.</param>
internal sealed record NetworkMaster(
    FrontEnd FrontEnd,
    BiphoneTying Tying,
    float[] Bigrams,
    FloatEncoder Encoder,
    FloatLinear Output,
    FloatVerifier Verifier)
{
    /// <summary>In English, about one pair of phones in twenty is so close. Lower warns of more phrases.</summary>
    private const float AlikeCosine = 0.28f;

    public static NetworkMaster English =>
        field ??= Read(SectionReader.OfResource(
            typeof(NetworkMaster).Assembly.GetManifestResourceStream("english.master")!, FileKind.Network));

    /// <summary>Null in a checkpoint: it is measured when the training has ended.</summary>
    public EmbeddingSpace? Space { get; init; }

    /// <summary>Those of the one grammar that the verifier was trained for; null if it is for any.</summary>
    public string[]? VerifiedWords { get; init; }

    /// <summary>The rows of <see cref="Output"/> that score the pdfs.</summary>
    public FloatLinear PdfOutput => Output[..Tying.PdfCount];

    /// <summary>Those that give the phones' logits.</summary>
    public FloatLinear PhoneOutput => Output[Tying.PdfCount..];

    /// <exception cref="InputException">The file cannot be read, or is no such master.</exception>
    public static NetworkMaster Load(string path) => InputException.Guard(path, () =>
    {
        using FileStream stream = File.OpenRead(path);
        return SectionReader.Read(stream, FileKind.Network, Read);
    });

    public static NetworkMaster Read(SectionReader file)
    {
        BiphoneTying tying = BiphoneTying.Read(file["PHON"]);
        var master = new NetworkMaster(
            FrontEndSections.Read(file),
            tying,
            file["PHON"].Array<float>(),
            FloatEncoder.Read(file["NNET"]),
            FloatLinear.Read(file["NNET"]),
            FloatVerifier.Read(file["VRFY"], tying.Phones.Length))
        {
            Space = file.Has("EMBD") ? EmbeddingSpace.Read(file["EMBD"]) : null,
            VerifiedWords = file.Has("ONLY") ? file["ONLY"].Strings() : null,
        };
        Require.That(master.Space is null || master.Space.Width == master.Encoder.Width, "width of the network");
        Require.That(master.FrontEnd.IsCausal, "front end");
        Require.That(
            master.Bigrams.Length == master.Tying.EntryPdfs.Length && master.Bigrams.All(own => own is >= 0 and <= 1),
            "bigram");
        Require.That(
            (master.Output.InputCount, master.Output.OutputCount)
                == (master.Encoder.Width, master.Tying.PdfCount + master.Tying.Phones.Length),
            "size of the output layer");
        return master;
    }

    /// <summary>Two phones lie so close in the space of embeddings that noise makes one pass for the other.</summary>
    public bool AreAlike(int phone, int other) =>
        TensorPrimitives.CosineSimilarity<float>(Output.Row(Tying.PdfCount + phone), Output.Row(Tying.PdfCount + other))
            >= AlikeCosine;

    public void Write(SectionWriter file)
    {
        FrontEndSections.Write(file, FrontEnd);
        file.Section("PHON", () =>
        {
            Tying.Write(file);
            file.Array(Bigrams);
        });
        file.Section("NNET", () =>
        {
            Encoder.Write(file);
            Output.Write(file);
        });
        file.Section("VRFY", () => Verifier.Write(file));
        if (VerifiedWords is not null)
        {
            file.Section("ONLY", () => file.Strings(VerifiedWords));
        }

        if (Space is not null)
        {
            file.Section("EMBD", () => Space.Write(file));
        }
    }
}
