using Earshot.Arithmetic;
using Earshot.Frontend;
using Earshot.Noise;

namespace Earshot.Acoustics;

/// <summary>
/// Scores only the codebooks and states that the search asks for. An utterance's features are kept for a second pass.
/// </summary>
internal sealed class TiedMixtureScorer(TiedMixtureModel model, LogMath math) : IUtteranceScorer
{
    private const int Unscored = int.MinValue;

    private readonly CentredCepstra _centred = new(Utterance.MaxFrames);
    private readonly short[] _workspace = new short[model.Bridge.WorkspaceLength];
    private readonly Shortlists _shortlists = new(model.Codebooks, math);
    private readonly short[] _classCostsQ8 = new short[model.Bridge.OutputCount - model.Bridge.FeatureCount];
    private readonly int[] _codebookCostsQ8 = new int[model.Codebooks.Count];
    private readonly int[] _stateCostsQ8 = new int[model.StateCount];
    private readonly int _frameStep = model.FrameStep;

    /// <summary>The bridge's outputs for each frame that is scored.</summary>
    private readonly short[] _outputs =
        new short[(Utterance.MaxFrames / model.FrameStep + 1) * model.Bridge.OutputCount];

    /// <summary>The first of the frames that the costs hold for.</summary>
    private int _firstFrame;

    public int FrameCount => _centred.FrameCount;

    public void Load(Cepstra cepstra)
    {
        _centred.Load(cepstra, model.Bridge.UsualMeanQ5);
        for (int step = 0; step * _frameStep < FrameCount; step++)
        {
            model.Bridge.Apply(_centred, model.FrameOf(step, FrameCount), _workspace, OutputsOf(step));
        }

        _firstFrame = -_frameStep;
    }

    public int CostQ8(int frame, int state)
    {
        if (unchecked((uint)(frame - _firstFrame) >= (uint)_frameStep))
        {
            TurnTo(frame / _frameStep);
        }

        int costQ8 = _stateCostsQ8[state];
        return costQ8 != Unscored ? costQ8 : _stateCostsQ8[state] = ScoreQ8(state);
    }

    private Span<short> OutputsOf(int step) =>
        _outputs.AsSpan(step * model.Bridge.OutputCount, model.Bridge.OutputCount);

    private void TurnTo(int step)
    {
        _firstFrame = step * _frameStep;
        _shortlists.TurnTo(OutputsOf(step)[..model.Bridge.FeatureCount]);
        OutputsOf(step)[model.Bridge.FeatureCount..].CopyTo(_classCostsQ8);
        _codebookCostsQ8.AsSpan().Fill(Unscored);
        _stateCostsQ8.AsSpan().Fill(Unscored);
    }

    private int ScoreQ8(int state)
    {
        int codebook = model.StateCodebooks[state];
        if (_codebookCostsQ8[codebook] == Unscored)
        {
            _codebookCostsQ8[codebook] = _shortlists.MakeQ8(codebook);
        }

        ReadOnlySpan<short> gaussians = _shortlists.Gaussians(codebook);
        ReadOnlySpan<ushort> likelihoodsQ15 = _shortlists.LikelihoodsQ15(codebook);
        ReadOnlySpan<int> scaleQ24 = model.ScaleQ24.AsSpan(0, byte.MaxValue + 1);
        (int size, int streamCount) = (model.Codebooks.Size, model.Codebooks.StreamCount);
        int costQ8 = _codebookCostsQ8[codebook]
            + (_classCostsQ8.Length > 0 ? _classCostsQ8[model.StateClasses[state]] : 0);
        for (int stream = 0; stream < streamCount; stream++)
        {
            ReadOnlySpan<byte> weights = model.Weights.AsSpan((state * streamCount + stream) * size, size);
            ReadOnlySpan<short> own = gaussians.Slice(stream * Codebooks.Lanes, Codebooks.Lanes);
            ReadOnlySpan<ushort> ownQ15 = likelihoodsQ15.Slice(stream * Codebooks.Lanes, Codebooks.Lanes);
            long sum = 0;
            for (int lane = 0; lane < Codebooks.Lanes; lane++)
            {
                sum += (long)scaleQ24[weights[own[lane]]] * ownQ15[lane];
            }

            costQ8 -= math.LogQ8((ulong)sum, TiedMixtureModel.WeightBits + 15);
        }

        return Math.Min(costQ8, IStateScorer.CostLimitQ8);
    }
}
