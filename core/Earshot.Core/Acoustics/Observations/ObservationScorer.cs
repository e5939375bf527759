using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Acoustics.Observations;

/// <summary>A lazy scorer of observations: only the states that the search asks for, each once a frame.</summary>
internal abstract class ObservationScorer(ObservationModel model, LogMath math) : IAcousticScorer
{
    private const int Unscored = int.MinValue;

    private readonly FeatureRows _rows = new(Utterance.MaxFrames, model.Features.Width);
    private readonly int[] _costsQ8 = new int[model.StateCount];
    private int _frame;

    public int FramesReady => _rows.FrameCount;

    protected LogMath LogMath => math;

    public virtual void Load(FeatureFrames features)
    {
        model.Features.Extract(features, math, _rows);
        _frame = -1;
    }

    public int CostQ8(int frame, int state)
    {
        if (frame != _frame)
        {
            _frame = frame;
            _costsQ8.AsSpan().Fill(Unscored);
            TurnTo(_rows[frame]);
        }

        if (_costsQ8[state] == Unscored)
        {
            _costsQ8[state] = LimitedQ8(ScoreQ8(state, _rows[frame]));
        }

        return _costsQ8[state];
    }

    protected static int LimitedQ8(long costQ8) =>
        (int)Math.Clamp(costQ8, -IStateScorer.CostLimitQ8, IStateScorer.CostLimitQ8);

    /// <summary>Does the work that all states of a frame share.</summary>
    protected virtual void TurnTo(ReadOnlySpan<short> observation)
    {
    }

    protected abstract int ScoreQ8(int state, ReadOnlySpan<short> observation);
}
