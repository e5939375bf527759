using Earshot.Compiling;
using Earshot.Graph;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Compiling;

/// <summary>The HMMs of a phone model's phones. States keep its numbers, and the pause takes the next.</summary>
internal sealed class PhoneChains(PhoneModel model, PathCosts costs) : IPhoneHmms
{
    /// <summary>
    /// The cost of each phone of the loop. Less lets the loop fit anything, and more makes it no rival.
    /// </summary>
    private const double LoopPhoneCost = 6;

    public PhoneSet Phones => model.Phones;

    public int Silence => Phones.Silence;

    public bool HasRightContext => true;

    public PathCosts Costs => costs;

    /// <summary>Pronunciations that fit any word roughly: each of the model's noises, twice.</summary>
    public int[][] Noises =>
    [
        .. from each in Phones.Phones.Index()
           where each.Item.IsFiller && each.Index != Silence
           select new[] { each.Index, each.Index },
    ];

    /// <summary>One state stands for all of Sphinx's silence, and lasts for free.</summary>
    public HmmState[] Pause => [new HmmState((ushort)PauseStateOf(model), 0, 0)];

    public static int PauseStateOf(PhoneModel model) => model.Phones.StateCount;

    public HmmState[] Of(Triphone triphone) => Of(Phones.Find(triphone));

    /// <summary>The pause, and each base phone that is speech.</summary>
    public DecodingGraph Loop()
    {
        HmmState[][] chains =
            [Pause, .. Phones.Phones.Where(phone => !phone.IsFiller).Select(phone => Of(phone.Chain))];
        return new DecodingGraph(
            1,
            [.. chains.Select(chain => new Arc(0, 0, Arc.Pause, chain.Length, PhoneGraph.CostQ8(LoopPhoneCost)))],
            [.. chains.SelectMany(chain => chain)]);
    }

    private HmmState[] Of(PhoneChain chain) =>
    [
        .. chain.States.Zip(
            model.ForwardProbabilities[chain.Transitions],
            (state, leave) => new HmmState((ushort)state, StepCostQ8(1 - leave), StepCostQ8(leave))),
    ];

    private ushort StepCostQ8(double probability) =>
        PhoneGraph.CostQ8(costs.SpeechFrame - costs.TransitionScale * Math.Log(probability));
}
