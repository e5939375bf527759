using Earshot.Acoustics;
using Earshot.Graph;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Background;

/// <summary>
/// The model of any speech, which phrases are measured against: a phone loop, and a phone classifier.
/// </summary>
internal sealed class BackgroundModel
{
    public const int MaxPhones = 128;

    /// <param name="loop">
    /// Any phones in any order, each as one HMM state on an arc whose word is the phone. The first phone is silence,
    /// and the first arc a pause.
    /// </param>
    /// <param name="phoneLayer">From an embedding to the logit of each phone, in Q8.</param>
    public BackgroundModel(DecodingGraph loop, Int8Linear phoneLayer)
    {
        Require.Within(phoneLayer.OutputCount, 2, MaxPhones, "number of phones");
        Require.Within(loop.HmmStates.Length, loop.Arcs.Length, loop.Arcs.Length, "phone loop");
        Require.Within(loop.Arcs.Length, 1, 2 * MaxPhones * MaxPhones, "phone loop");
        Require.That(Array.TrueForAll(loop.Arcs, arc => arc.Word < phoneLayer.OutputCount), "phone loop");
        (Loop, PhoneLayer) = (loop, phoneLayer);
    }

    public DecodingGraph Loop { get; }

    public Int8Linear PhoneLayer { get; }

    public int PhoneCount => PhoneLayer.OutputCount;

    public int SilencePdf => Loop.HmmStates[0].Pdf;

    public static BackgroundModel Read(FieldReader fields, int version) =>
        new(DecodingGraph.Read(fields, version), Int8Linear.Read(fields));

    public void Write(SectionWriter file)
    {
        Loop.Write(file);
        PhoneLayer.Write(file);
    }

    /// <summary>The phone of each of so many pdfs. One that the loop lacks counts as silence.</summary>
    public byte[] PhonesOfPdfs(int pdfCount)
    {
        byte[] phones = new byte[pdfCount];
        for (int arc = 0; arc < Loop.Arcs.Length; arc++)
        {
            phones[Loop.HmmStates[arc].Pdf] = (byte)Math.Max(Loop.Arcs[arc].Word, 0);
        }

        return phones;
    }

    public bool Suits(IAcousticModel acoustics) => acoustics.EmbeddingWidth == PhoneLayer.InputCount
        && acoustics.StateCount <= BackgroundScorer.BackgroundPdf
        && Loop.Suits(acoustics.StateCount);
}
