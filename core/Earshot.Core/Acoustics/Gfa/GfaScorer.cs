using System.Runtime.Intrinsics;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Gfa;

/// <summary>The scorer of a <see cref="GfaModel"/>.</summary>
internal sealed class GfaScorer : ObservationScorer
{
    private readonly GfaModel _model;

    /// <summary>For each Gaussian; null in a state that has no factors.</summary>
    private readonly FactoredGaussian?[] _factored;

    private readonly short[] _deviationsQ6;
    private readonly int[] _costsQ8 = new int[GmmSet.MaxComponents * GfaModel.MaxLatentGaussians];

    public GfaScorer(GfaModel model, LogMath math)
        : base(model, math)
    {
        GmmSet mixtures = model.Mixtures;
        (_model, _deviationsQ6) = (model, new short[mixtures.Dimensions]);
        _factored = new FactoredGaussian?[mixtures.BaseCostsQ8.Length];
        for (int state = 0; state < model.StateCount; state++)
        {
            for (int i = 0; model.Words[state] != GfaModel.NoWord && i < mixtures.ComponentCounts[state]; i++)
            {
                int gaussian = mixtures.FirstComponentOf(state) + i;
                _factored[gaussian] = new FactoredGaussian(
                    model, model.Words[state], mixtures.PrecisionsQ15.AsSpan(gaussian * mixtures.Dimensions), math);
            }
        }
    }

    protected override int ScoreQ8(int state, ReadOnlySpan<short> observation)
    {
        if (_model.Words[state] == GfaModel.NoWord)
        {
            return _model.Mixtures.CostQ8(state, observation, _costsQ8, LogMath);
        }

        Span<long> changesQ8 = stackalloc long[_model.LatentCount];
        (int first, int count) = (_model.Mixtures.FirstComponentOf(state), 0);
        for (int gaussian = first; gaussian < first + _model.Mixtures.ComponentCounts[state]; gaussian++)
        {
            int diagonalQ8 = Standardize(gaussian, observation);
            _factored[gaussian]!.Score(_deviationsQ6, changesQ8);
            foreach (long changeQ8 in changesQ8)
            {
                _costsQ8[count++] = LimitedQ8(diagonalQ8 + changeQ8);
            }
        }

        return LogMath.CombineCostsQ8(_costsQ8.AsSpan(0, count));
    }

    /// <summary>Puts the observation in a Gaussian's deviations, and returns its cost without the factors.</summary>
    private int Standardize(int gaussian, ReadOnlySpan<short> observation)
    {
        GmmSet mixtures = _model.Mixtures;
        Vector128<short> limitsQ6 = Simd.All(FactoredGaussian.DeviationLimitQ6);
        Vector128<int> sumsQ13 = default;
        for (nint i = 0, at = gaussian * observation.Length; i < observation.Length; i += Simd.ShortLanes)
        {
            Vector128<short> ownQ6 = Simd.MultiplyQ15(
                Simd.Load(observation, i) - Simd.Load<short>(mixtures.Means, at + i),
                Simd.Load<short>(mixtures.PrecisionsQ15, at + i));
            ownQ6 = Vector128.Clamp(ownQ6, -limitsQ6, limitsQ6);
            Simd.Store(ownQ6, _deviationsQ6, i);
            sumsQ13 = Simd.AddSquares(sumsQ13, ownQ6);
        }

        return mixtures.BaseCostsQ8[gaussian] + (Vector128.Sum(sumsQ13) >> 5);
    }
}
