using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Serialization;

namespace Earshot.Compiling;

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

    /// <summary>Its transitions are free, as they are in training.</summary>
    public HmmState StateOf(int left, int phone) =>
        new(LoopPdfs[IndexOf(left, phone)], 0, 0, EntryPdfs[IndexOf(left, phone)]);

    /// <summary>
    /// Any phones in any order, weighted by a bigram. A graph state stands for the last phone, and an arc's word is its
    /// phone. Nothing leads back to the start, so silence has the last state too.
    /// </summary>
    /// <param name="bigrams">The probability of each phone after each, by the earlier one.</param>
    public DecodingGraph Loop(float[] bigrams)
    {
        int count = Phones.Length;
        (Arc Arc, HmmState State)[] arcs =
        [
            (new Arc(0, 0, Arc.Pause, 1, 0), StateOf(Silence, Silence)),
            .. from state in Enumerable.Range(0, count + 1)
               let left = state % count
               from phone in Enumerable.Range(0, count)
               where left != Silence || phone != Silence
               let costQ8 = ushort.CreateSaturating(Math.Round(-Math.Log(bigrams[left * count + phone]) * Fixed.OneQ8))
               select (new Arc(state, phone == Silence ? count : phone, phone, 1, costQ8), StateOf(left, phone)),
        ];
        return new DecodingGraph(count + 1, [.. arcs.Select(own => own.Arc)], [.. arcs.Select(own => own.State)]);
    }

    public void Write(SectionWriter file)
    {
        file.Strings(Phones);
        file.Array(EntryPdfs);
        file.Array(LoopPdfs);
    }
}
