using Earshot.Compiling;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Trainer.Aligning;

/// <summary>
/// The aligner's context-independent HMMs: three states for each phone, and one for silence. One more phone, after the
/// language's own, is a garbage model of all speech.
/// </summary>
internal sealed class MonophoneHmms(int phoneCount) : IPhoneHmms
{
    public const int StatesPerPhone = 3;

    private const ushort StepCostQ8 = Fixed.Ln2Q8;

    public int Silence => BiphoneTying.Silence;

    public bool HasRightContext => false;

    public PathCosts Costs => PathCosts.Aligning with { Pause = 8 };

    public HmmState[] Pause => [new HmmState(0, StepCostQ8, 0)];

    public int GarbageState => phoneCount * StatesPerPhone;

    public int StateCount => GarbageState + 1;

    /// <summary>The pronunciation of any word that the dictionary lacks.</summary>
    public int[][] Unknown => [[phoneCount, phoneCount, phoneCount]];

    public HmmState[] Of(Triphone triphone) =>
    [
        .. Enumerable.Range(triphone.Phone * StatesPerPhone, StatesPerPhone)
            .Select(state => new HmmState((ushort)Math.Min(state, GarbageState), StepCostQ8, StepCostQ8)),
    ];
}
