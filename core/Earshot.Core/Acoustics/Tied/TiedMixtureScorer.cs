using System.Runtime.CompilerServices;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Acoustics.Tied;

/// <summary>
/// A lazy scorer of tied mixtures: only the codebooks and states that the search asks for. An utterance's features are
/// kept for a second pass.
/// </summary>
/// <param name="secondPassStates">
/// Those that the second pass will ask for. They are scored along with their codebook, which is then not needed again.
/// </param>
internal sealed class TiedMixtureScorer(TiedMixtureModel model, LogMath math, int[] secondPassStates) : IAcousticScorer
{
    private const int Unscored = int.MinValue;

    /// <summary>The frames that go through the bridge together. Their inputs must stay in the fastest cache.</summary>
    private const int BatchSteps = 8;

    private readonly NormalizedCepstra _normalized = new(Utterance.MaxFrames);
    private readonly short[] _workspace = new short[BatchSteps * model.Bridge.WorkspaceLength];
    private readonly GaussianSelection _selection = new(model.Codebooks, math);
    private readonly short[] _classCostsQ8 = new short[model.Bridge.OutputCount - model.Bridge.FeatureCount];
    private readonly int[] _codebookCostsQ8 = new int[model.Codebooks.Count];
    private readonly int[] _stateCostsQ8 = new int[model.StateCount];
    private readonly int _frameStep = model.FrameStep;
    private readonly int _weightCount = model.Codebooks.StreamCount * model.Codebooks.Size;

    /// <summary>The bridge's outputs for each frame that is scored.</summary>
    private readonly short[] _outputs =
        new short[(Utterance.MaxFrames / model.FrameStep + 1) * model.Bridge.OutputCount];

    /// <summary>For each batch of those frames, whether its outputs have been made.</summary>
    private readonly bool[] _isBridged = new bool[Utterance.MaxFrames / model.FrameStep / BatchSteps + 1];

    /// <summary>For each codebook, the places of its states among the later ones.</summary>
    private readonly int[][] _keptPlaces = PlacesByCodebook(model, secondPassStates);

    /// <summary>The later states' costs in each frame that is scored.</summary>
    private readonly int[] _keptCostsQ8 =
        new int[(Utterance.MaxFrames / model.FrameStep + 1) * secondPassStates.Length];

    /// <summary>The first of the frames that the costs hold for.</summary>
    private int _firstFrame;

    public int FramesReady => _normalized.FrameCount;

    public void Load(FeatureFrames features)
    {
        _normalized.Load(features.Cepstra, model.Bridge.UsualMeanQ5);
        _isBridged.AsSpan().Clear();
        _firstFrame = -_frameStep;
    }

    public int CostQ8(int frame, int state) =>
        IsAt(frame) && _stateCostsQ8[state] is not Unscored and int costQ8 ? costQ8 : ScoreQ8(frame, state);

    private static int[][] PlacesByCodebook(TiedMixtureModel model, int[] states)
    {
        int[][] places = new int[model.Codebooks.Count][];
        Array.Fill(places, []);
        for (int place = 0; place < states.Length; place++)
        {
            ref int[] own = ref places[model.StateCodebooks[states[place]]];
            own = [.. own, place];
        }

        return places;
    }

    private bool IsAt(int frame) => unchecked((uint)(frame - _firstFrame) < (uint)_frameStep);

    private Span<short> OutputsOf(int step) =>
        _outputs.AsSpan(step * model.Bridge.OutputCount, model.Bridge.OutputCount);

    private Span<int> KeptCostsQ8() =>
        _keptCostsQ8.AsSpan(_firstFrame / _frameStep * secondPassStates.Length, secondPassStates.Length);

    private void Bridge(int batch)
    {
        int first = batch * BatchSteps;
        Span<int> frames = stackalloc int[Math.Min(BatchSteps, (FramesReady - 1) / _frameStep + 1 - first)];
        for (int i = 0; i < frames.Length; i++)
        {
            frames[i] = model.FrameOf(first + i, FramesReady);
        }

        model.Bridge.Apply(_normalized, frames, _workspace, _outputs.AsSpan(first * model.Bridge.OutputCount));
        _keptCostsQ8.AsSpan(first * secondPassStates.Length, frames.Length * secondPassStates.Length).Fill(Unscored);
        _isBridged[batch] = true;
    }

    private void TurnTo(int step)
    {
        if (!_isBridged[step / BatchSteps])
        {
            Bridge(step / BatchSteps);
        }

        _firstFrame = step * _frameStep;
        _selection.TurnTo(OutputsOf(step)[..model.Bridge.FeatureCount]);
        OutputsOf(step)[model.Bridge.FeatureCount..].CopyTo(_classCostsQ8);
        _codebookCostsQ8.AsSpan().Fill(Unscored);
        _stateCostsQ8.AsSpan().Fill(Unscored);
        ReadOnlySpan<int> keptQ8 = KeptCostsQ8();
        for (int place = 0; place < keptQ8.Length; place++)
        {
            _stateCostsQ8[secondPassStates[place]] = keptQ8[place];
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ScoreQ8(int frame, int state)
    {
        if (!IsAt(frame))
        {
            TurnTo(frame / _frameStep);
            return CostQ8(frame, state);
        }

        int codebook = model.StateCodebooks[state];
        if (_codebookCostsQ8[codebook] == Unscored)
        {
            SelectGaussians(codebook);
            return CostQ8(frame, state);
        }

        return MixQ8(state, codebook);
    }

    private void SelectGaussians(int codebook)
    {
        _codebookCostsQ8[codebook] = _selection.MakeQ8(codebook);
        Span<int> keptQ8 = KeptCostsQ8();
        foreach (int place in _keptPlaces[codebook])
        {
            keptQ8[place] = MixQ8(secondPassStates[place], codebook);
        }
    }

    private int MixQ8(int state, int codebook)
    {
        int costQ8 = _codebookCostsQ8[codebook]
            + (_classCostsQ8.Length > 0 ? _classCostsQ8[model.StateClasses[state]] : 0)
            + _selection.MixQ8(codebook, model.Weights.From(state * _weightCount), model.ScaleQ24.From(0));
        return _stateCostsQ8[state] = Math.Min(costQ8, IStateScorer.CostLimitQ8);
    }
}
