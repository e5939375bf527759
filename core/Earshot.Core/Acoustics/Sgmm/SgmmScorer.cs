using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Sgmm;

/// <summary>The scorer of an <see cref="SgmmModel"/>, with Gaussian selection by its UBM.</summary>
internal sealed class SgmmScorer : ObservationScorer
{
    private readonly SgmmModel _model;
    private readonly Mismatch? _mismatch;
    private readonly WhitenedClass[] _classes;
    private readonly int[] _weightCostsQ8;
    private readonly int[] _classCostsQ8;
    private readonly int[] _selected;
    private readonly int[] _costsQ8 = new int[SgmmModel.MaxSubstates * SgmmModel.SelectedClasses];

    /// <param name="mismatch">For joint uncertainty decoding; null scores the features as they are.</param>
    public SgmmScorer(SgmmModel model, LogMath math, Mismatch? mismatch)
        : base(model, math)
    {
        (_model, _mismatch, _weightCostsQ8) = (model, mismatch, model.WeightCostsQ8(math));
        _classes = Array.ConvertAll(model.Classes, own => new WhitenedClass(own, model.Vectors, math));
        _classCostsQ8 = new int[_classes.Length];
        _selected = new int[Math.Min(SgmmModel.SelectedClasses, _classes.Length)];
        Array.ForEach(_classes, own => own.Reset(mismatch: null));
    }

    public override void Load(FeatureFrames features)
    {
        base.Load(features);
        if (_mismatch is not null)
        {
            _mismatch.Load(features);
            foreach (WhitenedClass own in _classes)
            {
                own.Reset(_mismatch);
            }
        }
    }

    protected override void TurnTo(ReadOnlySpan<short> observation)
    {
        for (int i = 0; i < _classes.Length; i++)
        {
            _classCostsQ8[i] = (int)Math.Min(_classes[i].DiagonalCostQ8(observation), 1 << 29);
        }

        foreach (ref int chosen in _selected.AsSpan())
        {
            chosen = LogMath.IndexOfLowest(_classCostsQ8);
            _classCostsQ8[chosen] = 1 << 30;
            _classes[chosen].TurnTo(observation);
        }
    }

    protected override int ScoreQ8(int state, ReadOnlySpan<short> observation)
    {
        ((int first, int end), int count) = (_model.SubstatesOf(state), 0);
        for (int substate = first; substate < end; substate++)
        {
            foreach (int i in _selected)
            {
                _costsQ8[count++] =
                    LimitedQ8(_classes[i].CostQ8(substate) + _weightCostsQ8[substate * _classes.Length + i]);
            }
        }

        return LogMath.CombineCostsQ8(_costsQ8.AsSpan(0, count));
    }
}
