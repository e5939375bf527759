using Earshot.Graph;
using Earshot.Tools.Neural;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Compiling;

/// <summary>The HMMs of a network's phones: one state each, whose transitions are free, as they were in training.</summary>
internal sealed class BiphoneHmms(BiphoneTying tying, PathCosts costs) : IPhoneHmms
{
    public int Silence => BiphoneTying.Silence;

    public bool HasRightContext => false;

    public PathCosts Costs => costs;

    public HmmState[] Pause => [StateOf(Silence, Silence)];

    public HmmState[] Of(Triphone triphone) =>
        [StateOf(triphone.Left, triphone.Phone) with { ForwardCostQ8 = PhoneGraph.CostQ8(costs.Phone) }];

    /// <summary>
    /// Any phones in any order, weighted by a bigram. A graph state stands for the last phone, and an arc's word is its
    /// phone. Nothing leads back to the start, so silence has the last state too.
    /// </summary>
    /// <param name="bigrams">The probability of each phone after each, by the earlier one.</param>
    public DecodingGraph Loop(float[] bigrams)
    {
        int count = tying.Phones.Length;
        (Arc Arc, HmmState State)[] arcs =
        [
            (new Arc(0, 0, Arc.Pause, 1, 0), Pause[0]),
            .. from state in Enumerable.Range(0, count + 1)
               let left = state % count
               from phone in Enumerable.Range(0, count)
               where left != Silence || phone != Silence
               let costQ8 = PhoneGraph.CostQ8(-Math.Log(bigrams[left * count + phone]))
               select (new Arc(state, phone == Silence ? count : phone, phone, 1, costQ8), StateOf(left, phone)),
        ];
        return new DecodingGraph(count + 1, [.. arcs.Select(own => own.Arc)], [.. arcs.Select(own => own.State)]);
    }

    private HmmState StateOf(int left, int phone) =>
        new(tying.LoopPdfs[tying.IndexOf(left, phone)], 0, 0, tying.EntryPdfs[tying.IndexOf(left, phone)]);
}
