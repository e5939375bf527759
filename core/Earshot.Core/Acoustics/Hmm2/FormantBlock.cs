using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Hmm2;

/// <summary>
/// HMM2 features (Weber, chapter 5), from the best path of one frequency HMM that all sounds share: the places where
/// it changes state, which follow the formants; or the mean log energy of the sub-bands between those (eq. 5.3).
/// </summary>
internal sealed class FormantBlock : IFeatureBlock
{
    /// <summary>Twice a Gaussian's least deviation, so that neighbouring places can be told apart.</summary>
    private const int Step = 2 << GmmSet.DeviationBits;

    private static readonly Ff2Block Filter = new();

    private readonly FrequencyChains _chain;

    public FormantBlock(FeatureKind kind, FrequencyChains chain)
    {
        Require.That(chain is { Count: 1, InnerCount: > 1 }, "frequency HMM");
        (Kind, _chain) = (kind, chain);
    }

    public FeatureKind Kind { get; }

    public int Width => Kind == FeatureKind.Formants ? _chain.InnerCount - 1 : _chain.InnerCount;

    public int Context => Filter.Context;

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        FeatureRows filtered = rows.Workspace(Filter.Width);
        Filter.Extract(frames, math, filtered, 0);
        Span<short> subvectors = stackalloc short[FrequencyChains.Length * FrequencyChains.SubvectorStride];
        Span<int> workspace = stackalloc int[GmmSet.MaxComponents], starts = stackalloc int[_chain.InnerCount + 1];
        subvectors.Clear();
        starts[^1] = FrequencyChains.Length;
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            FrequencyChains.Split(filtered[frame][..Filter.Width], subvectors);
            _chain.Segment(0, subvectors, workspace, math, starts);
            for (int i = 0; i < Width; i++)
            {
                rows[frame][column + i] = Kind == FeatureKind.Formants
                    ? (short)((starts[i + 1] - FrequencyChains.Length / 2) * Step)
                    : MeanEnergyQ7(frames[frame].CompensatedBandsQ8, starts[i], starts[i + 1], math);
            }
        }
    }

    public void Write(SectionWriter file) => _chain.Write(file);

    private static short MeanEnergyQ7(ReadOnlySpan<short> bandsQ8, int start, int end, LogMath math)
    {
        int sumQ8 = 0;
        for (int place = start; place < end; place++)
        {
            sumQ8 += Ff2Block.PooledQ8(bandsQ8, place + 1, math);
        }

        return (short)Math.Clamp(sumQ8 / (2 * (end - start)), -GmmSet.FeatureLimit, GmmSet.FeatureLimit);
    }
}
