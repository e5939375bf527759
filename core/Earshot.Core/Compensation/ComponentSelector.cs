using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Compensation;

/// <summary>
/// N-best selection of the prior's components that are worth integrating (Jiang, eq. 17). The cheap first estimate
/// takes each noisy band to be whichever is louder, the component or the noise, so that a masked band counts against no
/// one.
/// </summary>
internal sealed class ComponentSelector(SpeechPrior prior, int count)
{
    /// <summary>A component's key is its cost over the lowest, above this many bits of its index.</summary>
    private const int IndexBits = 10;

    /// <summary>Components further than 8,192 nats behind the best are as bad as each other.</summary>
    private const int WidestGapQ8 = (1 << (31 - IndexBits)) - 1;

    private readonly int[] _chosen = new int[count];

    /// <summary>Each component's cost, and then its key.</summary>
    private readonly int[] _keys = new int[prior.Selection.PaddedCount];

    /// <summary>The indices of the best components, best first.</summary>
    public ReadOnlySpan<int> Select(ReadOnlySpan<short> bandsQ8, BandGaussian noise)
    {
        prior.Selection.Score(bandsQ8, noise, _keys);
        _keys.AsSpan(prior.Components.Length).Fill(1 << 30);
        Rank(LogMath.Lowest(_keys));
        return _chosen;
    }

    /// <summary>Each next best is the lowest key over the last. Finding it takes no branch.</summary>
    private void Rank(int lowestQ8)
    {
        Span<int> keys = _keys;
        Vector128<int> indices = Vector128<int>.Indices;
        for (nint k = 0; k < keys.Length; k += Simd.IntLanes, indices += Vector128.Create(Simd.IntLanes))
        {
            Vector128<int> gapsQ8 = Simd.Load<int>(keys, k) - Vector128.Create(lowestQ8);
            Simd.Store(Vector128.Min(gapsQ8, Vector128.Create(WidestGapQ8)) << IndexBits | indices, keys, k);
        }

        int least = 0;
        foreach (ref int chosen in _chosen.AsSpan())
        {
            // Keys under the least wrap round to the highest unsigned values.
            Vector128<uint> nearest = Vector128.Create((uint)int.MaxValue);
            for (nint k = 0; k < keys.Length; k += Simd.IntLanes)
            {
                nearest = Vector128.Min(nearest, (Simd.Load<int>(keys, k) - Vector128.Create(least)).AsUInt32());
            }

            int key = least + Simd.Lowest(nearest.AsInt32());
            (chosen, least) = (key & ((1 << IndexBits) - 1), unchecked(key + 1));
        }
    }
}
