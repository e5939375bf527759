using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Hmm2;

/// <summary>
/// The inner HMMs of Weber's HMM2 (chapter 3): left-to-right chains that rise through frequency. Each emits a frame as
/// twelve sub-vectors, and must end in its last state. A sub-vector is one value from each twelve of the observation.
/// </summary>
internal sealed class FrequencyChains
{
    public const int Length = Ff2Block.StaticCount;

    /// <summary>A sub-vector is padded with zeros to this.</summary>
    public const int SubvectorStride = Simd.ShortLanes;

    /// <summary>Above the cost of any path, and far from overflowing.</summary>
    private const int UnreachableQ8 = 1 << 28;

    private readonly GmmSet _mixtures;
    private readonly ushort[] _transitionCostsQ8;

    /// <param name="innerCount">The states of each chain. With <see cref="Length"/> of them, none loops.</param>
    /// <param name="mixtures">Those of the inner states, chain after chain.</param>
    /// <param name="transitionCostsQ8">For each inner state: staying, and then moving on.</param>
    public FrequencyChains(int innerCount, GmmSet mixtures, ushort[] transitionCostsQ8)
    {
        Require.Within(innerCount, 1, Length, "number of inner states");
        Require.That(mixtures.StateCount % innerCount == 0, "number of inner states");
        Require.That(transitionCostsQ8.Length == 2 * mixtures.StateCount, "inner transitions");
        (InnerCount, _mixtures, _transitionCostsQ8) = (innerCount, mixtures, transitionCostsQ8);
    }

    public int InnerCount { get; }

    public int Count => _mixtures.StateCount / InnerCount;

    public int Bits => _mixtures.Bits;

    public int GaussianCount => _mixtures.BaseCostsQ8.Length;

    public static FrequencyChains Read(FieldReader fields) =>
        new(fields.Int(), GmmSet.Read(fields, SubvectorStride), fields.Array<ushort>());

    /// <summary>Sorts an observation, without its padding, into sub-vectors whose padding is zero already.</summary>
    public static void Split(ReadOnlySpan<short> observation, Span<short> subvectors)
    {
        for (int i = 0; i < observation.Length; i++)
        {
            subvectors[i % Length * SubvectorStride + i / Length] = observation[i];
        }
    }

    public void Write(SectionWriter file)
    {
        file.Int(InnerCount);
        _mixtures.Write(file);
        file.Array(_transitionCostsQ8);
    }

    /// <summary>The forward recursion: the cost of all paths through a chain together (eq. 3.48).</summary>
    /// <param name="workspace">Room for <see cref="GmmSet.MaxComponents"/>.</param>
    public int CostQ8(int chain, ReadOnlySpan<short> subvectors, Span<int> workspace, LogMath math) =>
        Run(chain, subvectors, workspace, math, entries: []);

    /// <summary>The Viterbi recursion (eq. 3.49): the best path's cost, and where it enters each inner state.</summary>
    public int Segment(int chain, ReadOnlySpan<short> subvectors, Span<int> workspace, LogMath math, Span<int> starts)
    {
        Span<bool> entries = stackalloc bool[Length * InnerCount];
        int costQ8 = Run(chain, subvectors, workspace, math, entries);
        for (int place = Length - 1, inner = InnerCount - 1; place > 0; place--)
        {
            if (inner > 0 && entries[place * InnerCount + inner])
            {
                starts[inner--] = place;
            }
        }

        starts[0] = 0;
        return costQ8;
    }

    /// <param name="entries">
    /// If given, the best path stands for all, and this says where each move was the better.
    /// </param>
    private int Run(int chain, ReadOnlySpan<short> subvectors, Span<int> workspace, LogMath math, Span<bool> entries)
    {
        Span<int> costsQ8 = stackalloc int[InnerCount];
        costsQ8.Fill(UnreachableQ8);
        for (int place = 0; place < Length; place++)
        {
            // Only these states can have been reached, and can still reach the end.
            int lowest = Math.Max(place - Length + InnerCount, 0);
            for (int inner = Math.Min(place, InnerCount - 1); inner >= lowest; inner--)
            {
                int state = chain * InnerCount + inner;
                int stayQ8 = place == 0 ? 0 : costsQ8[inner] + _transitionCostsQ8[2 * state];
                int enterQ8 = inner == 0 ? UnreachableQ8 : costsQ8[inner - 1] + _transitionCostsQ8[2 * state - 1];
                int emissionQ8 = _mixtures.CostQ8(state, subvectors[(place * SubvectorStride)..], workspace, math);
                costsQ8[inner] = Math.Min(emissionQ8, IStateScorer.CostLimitQ8)
                    + (entries.IsEmpty ? -math.AddQ8(-stayQ8, -enterQ8) : Math.Min(stayQ8, enterQ8));
                if (!entries.IsEmpty)
                {
                    entries[place * InnerCount + inner] = enterQ8 < stayQ8;
                }
            }
        }

        return costsQ8[^1];
    }
}
