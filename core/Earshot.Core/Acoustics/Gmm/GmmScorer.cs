using System.Runtime.CompilerServices;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Gmm;

/// <summary>A lazy GMM scorer: only the states that the search asks for, and each of them once a frame.</summary>
internal sealed class GmmScorer(GmmModel model, LogMath math) : IAcousticScorer
{
    private const int Unscored = int.MinValue;

    /// <summary>The frames that are projected together.</summary>
    private const int BatchFrames = 16;

    private readonly GmmSet _mixtures = model.Mixtures;
    private readonly short[] _features = new short[BatchFrames * model.Mixtures.Dimensions];
    private readonly int[] _stateCostsQ8 = new int[model.Mixtures.StateCount];
    private readonly int[] _componentCostsQ8 = new int[GmmSet.MaxComponents];
    private Cepstra _cepstra = new(0);
    private int _frame;
    private (int First, int End) _batch;
    private int _firstFeature;

    public int FramesReady => _cepstra.FrameCount;

    public void Load(FeatureFrames features) => (_cepstra, _frame, _batch) = (features.Cepstra, -1, (0, 0));

    public int CostQ8(int frame, int state) =>
        frame == _frame && _stateCostsQ8[state] is not Unscored and int costQ8 ? costQ8 : ScoreQ8(frame, state);

    /// <summary>The cost of each of a state's Gaussians in the frame that was last asked for.</summary>
    public ReadOnlySpan<int> ComponentCostsQ8(int state) =>
        _mixtures.Score(state, _features.AsSpan(_firstFeature), _componentCostsQ8);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ScoreQ8(int frame, int state)
    {
        if (frame != _frame)
        {
            TurnTo(frame);
        }

        int costQ8 = _mixtures.CostQ8(state, _features.From(_firstFeature), _componentCostsQ8.From(0), math);
        return _stateCostsQ8[state] = Math.Min(costQ8, IStateScorer.CostLimitQ8);
    }

    private void TurnTo(int frame)
    {
        if (frame < _batch.First || frame >= _batch.End)
        {
            // A search that skips frames would have no use for the next ones.
            int count = frame == _frame + 1 ? Math.Min(BatchFrames, FramesReady - frame) : 1;
            var batch = new Batch(count, Frames.CepstrumCount, _mixtures.Dimensions);
            model.Projection.Apply(_cepstra.StacksFrom(frame, model.Context), _features, batch);
            _batch = (frame, frame + count);
        }

        (_frame, _firstFeature) = (frame, (frame - _batch.First) * _mixtures.Dimensions);
        _stateCostsQ8.AsSpan().Fill(Unscored);
    }
}
