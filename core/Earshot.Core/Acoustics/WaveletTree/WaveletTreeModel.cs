using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.WaveletTree;

/// <summary>
/// Wavelet-domain hidden Markov trees (Weber, section 2.3). Each coefficient is a node with two hidden states of one
/// Gaussian each, and depends on its parent's state. The nodes of a level are tied. An HMM state has four trees, and
/// costs what its best one does.
/// </summary>
internal sealed class WaveletTreeModel : ObservationModel
{
    public const string Tag = "WHMT";
    public const int TreeCount = Simd.IntLanes;
    public const int LevelCount = 8;

    /// <summary>
    /// For each of a level's two states: its mean; its precision; its cost at that mean; and the costs of reaching it
    /// from the parent's first and second states. At the root, both of those are the cost of the tree and the state.
    /// </summary>
    public const int FieldCount = 5;

    /// <summary>The precision of a deviation of one step. It turns a difference into deviations, in Q6.</summary>
    public const int PrecisionUnit = 1 << (PrecisionBits + GmmSet.DeviationBits);

    /// <summary>
    /// Costs are divided by 2^this. The 255 values of a frame say less than 39 cepstra do, and would outweigh them.
    /// </summary>
    public const int ScaleBits = 3;

    private const int PrecisionBits = 11;
    private const int StateLength = LevelCount * 2 * FieldCount * TreeCount;

    private readonly short[] _fields;

    /// <param name="fields">By HMM state, level, hidden state, field and tree.</param>
    public WaveletTreeModel(FeatureSet features, short[] fields)
        : base(Tag, features)
    {
        Require.That(features.NeedsWaveform, "features");
        Require.That(fields.Length % StateLength == 0, "size of the trees");
        Require.Within(fields.Length / StateLength, 1, ushort.MaxValue, "number of states");
        _fields = fields;
    }

    public override int StateCount => _fields.Length / StateLength;

    public static WaveletTreeModel Read(FeatureSet features, FieldReader fields) =>
        new(features, fields.Array<short>());

    public override IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) =>
        new Scorer(this, math);

    public override AcousticModelSummary Describe() =>
        Summary($"{StateCount * TreeCount} wavelet trees", bits: 16, StateCount * TreeCount * LevelCount * 2);

    protected override void WriteDensities(SectionWriter file) => file.Array(_fields);

    /// <summary>One hidden state of a level, with a tree in each lane.</summary>
    private readonly struct HiddenState(ReadOnlySpan<short> fields)
    {
        /// <summary>32 deviations, which bounds the sums.</summary>
        private const int DeviationLimitQ6 = 2048;

        private readonly Vector128<int> _means = Lanes(fields, 0), _precisions = Lanes(fields, 1);
        private readonly Vector128<int> _baseCostsQ8 = Lanes(fields, 2);

        public Vector128<int> FromFirstQ8 { get; } = Lanes(fields, 3);

        public Vector128<int> FromSecondQ8 { get; } = Lanes(fields, 4);

        public Vector128<int> CostsQ8(short coefficient)
        {
            Vector128<int> gaps = Vector128.Create((int)coefficient) - _means;
            Vector128<int> zQ6 = Vector128.Min(
                Vector128.Abs(Simd.RoundShift(gaps * _precisions, PrecisionBits)), Vector128.Create(DeviationLimitQ6));
            return _baseCostsQ8 + Simd.RoundShift(zQ6 * zQ6, 5);
        }

        private static Vector128<int> Lanes(ReadOnlySpan<short> fields, int field) =>
            Vector128.WidenLower(Vector128.CreateScalar(MemoryMarshal.Cast<short, long>(fields)[field]).AsInt16());
    }

    /// <summary>The upward recursion: βₙ(s) = N(wₙ | s) Π over the children of Σₜ a(s, t) β(t).</summary>
    private sealed class Scorer(WaveletTreeModel model, LogMath math) : ObservationScorer(model, math)
    {
        /// <summary>For each node, its subtree's cost given its parent's first state, and then the second.</summary>
        private readonly Vector128<int>[] _messagesQ8 = new Vector128<int>[4 * WaveletBlock.CoefficientCount];

        protected override int ScoreQ8(int state, ReadOnlySpan<short> observation)
        {
            const int HiddenLength = FieldCount * TreeCount;
            Span<Vector128<int>> messagesQ8 = _messagesQ8;
            for (int level = LevelCount - 1; level >= 0; level--)
            {
                ReadOnlySpan<short> fields = model._fields.AsSpan(state * StateLength + level * 2 * HiddenLength);
                HiddenState first = new(fields), second = new(fields[HiddenLength..]);
                for (int node = 1 << level; node < 2 << level; node++)
                {
                    // The messages from below the leaves stay zero.
                    Vector128<int> firstQ8 =
                        first.CostsQ8(observation[node]) + messagesQ8[4 * node] + messagesQ8[4 * node + 2];
                    Vector128<int> secondQ8 =
                        second.CostsQ8(observation[node]) + messagesQ8[4 * node + 1] + messagesQ8[4 * node + 3];
                    (messagesQ8[2 * node], messagesQ8[2 * node + 1]) = CombineQ8(
                        firstQ8 + first.FromFirstQ8,
                        secondQ8 + second.FromFirstQ8,
                        firstQ8 + first.FromSecondQ8,
                        secondQ8 + second.FromSecondQ8);
                }
            }

            return Simd.Lowest(messagesQ8[2]) >> ScaleBits;
        }

        /// <summary>The cost of a or b, and that of c or d, by one look-up of eight lanes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private (Vector128<int>, Vector128<int>) CombineQ8(
            Vector128<int> a, Vector128<int> b, Vector128<int> c, Vector128<int> d)
        {
            (Vector128<int> firstQ8, Vector128<int> secondQ8) =
                Vector128.Widen(LogMath.LogAddQ8.At(Simd.Narrow(Vector128.Abs(a - b), Vector128.Abs(c - d))));
            return (Vector128.Min(a, b) - firstQ8, Vector128.Min(c, d) - secondQ8);
        }
    }
}
