using Earshot.Graph;

namespace Earshot.Compiling;

/// <summary>The HMMs of a network's phones: one state each.</summary>
internal sealed class BiphoneHmms(BiphoneTying tying, PathCosts costs) : IPhoneHmms
{
    public int Silence => BiphoneTying.Silence;

    public bool HasRightContext => false;

    public PathCosts Costs => costs;

    public HmmState[] Pause => [tying.StateOf(Silence, Silence)];

    public HmmState[] Of(Triphone triphone) => [tying.StateOf(triphone.Left, triphone.Phone)];
}
