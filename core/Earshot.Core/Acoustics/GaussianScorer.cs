using Earshot.Arithmetic;
using Earshot.Frontend;

namespace Earshot.Acoustics;

/// <summary>Scores only the states that the search asks for, and each of them once a frame.</summary>
internal sealed class GaussianScorer(GaussianModel model, LogMath math) : IUtteranceScorer
{
    private const int Unscored = int.MinValue;

    private readonly short[] _features = new short[model.Mixtures.Dimensions];
    private readonly int[] _stateCostsQ8 = new int[model.Mixtures.StateCount];
    private readonly int[] _componentCostsQ8 = new int[GaussianMixtures.MaxComponents];
    private Cepstra _cepstra = new(0);
    private int _frame;

    public int FrameCount => _cepstra.FrameCount;

    public void Load(Cepstra cepstra)
    {
        _cepstra = cepstra;
        _frame = -1;
    }

    public int CostQ8(int frame, int state)
    {
        if (frame != _frame)
        {
            TurnTo(frame);
        }

        ref int costQ8 = ref _stateCostsQ8[state];
        if (costQ8 == Unscored)
        {
            costQ8 = math.CombineCostsQ8(ComponentCostsQ8(state));
            costQ8 = Math.Min(costQ8, IStateScorer.CostLimitQ8);
        }

        return costQ8;
    }

    /// <summary>The cost of each of a state's Gaussians in the frame that was last asked for.</summary>
    public ReadOnlySpan<int> ComponentCostsQ8(int state) => model.Mixtures.Score(state, _features, _componentCostsQ8);

    private void TurnTo(int frame)
    {
        _frame = frame;
        model.Projection.Apply(_cepstra.Stack(frame, model.Context), _features);
        _stateCostsQ8.AsSpan().Fill(Unscored);
    }
}
