using Earshot.Graph;

namespace Earshot.Compiling;

/// <summary>
/// An acoustic model's context dependency and topology: the HMM of each phone between its neighbours.
/// </summary>
internal interface IPhoneHmms
{
    /// <summary>The phone that stands for a pause as a neighbour.</summary>
    int Silence { get; }

    /// <summary>If not, a phone's HMM is the same whatever follows it, and the graph is much smaller.</summary>
    bool HasRightContext { get; }

    PathCosts Costs { get; }

    HmmState[] Pause { get; }

    HmmState[] Of(Triphone triphone);
}
