using Earshot.Serialization;

namespace Earshot.Tools.Neural;

/// <summary>
/// A network's phones and their tied left biphones. A phone is one HMM state, which emits from one pdf in its first
/// step and from another in any further ones, as in Kaldi's chain models.
/// </summary>
internal sealed class BiphoneTying
{
    /// <summary>The first phone. It has one pdf, the first, whatever comes before it.</summary>
    public const int Silence = 0;

    public const int MaxPhones = 96;
    public const int MaxPdfs = 4096;

    /// <param name="entryPdfs">By phone, and then by the phone before it; so are the others.</param>
    public BiphoneTying(string[] phones, ushort[] entryPdfs, ushort[] loopPdfs)
    {
        Require.Within(phones.Length, 2, MaxPhones, "number of phones");
        Require.Table(entryPdfs, phones.Length * phones.Length, 0, MaxPdfs - 1, "tying");
        Require.Table(loopPdfs, entryPdfs.Length, 0, MaxPdfs - 1, "tying");
        (Phones, EntryPdfs, LoopPdfs) = (phones, entryPdfs, loopPdfs);
        PdfCount = Math.Max(entryPdfs.Max(), loopPdfs.Max()) + 1;
    }

    public string[] Phones { get; }

    public ushort[] EntryPdfs { get; }

    public ushort[] LoopPdfs { get; }

    public int PdfCount { get; }

    public static BiphoneTying Read(FieldReader fields) =>
        new(fields.Strings(), fields.Array<ushort>(), fields.Array<ushort>());

    public int IndexOf(int left, int phone) => phone * Phones.Length + left;

    public void Write(SectionWriter file)
    {
        file.Strings(Phones);
        file.Array(EntryPdfs);
        file.Array(LoopPdfs);
    }
}
