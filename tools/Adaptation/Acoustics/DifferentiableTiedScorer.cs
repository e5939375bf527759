using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Adaptation.Acoustics;

/// <summary>The passes through a compiled model. Backwards, its mean normalisation counts as fixed.</summary>
internal sealed class DifferentiableTiedScorer(
    TiedMixtureModel model, Backpropagation plain, Backpropagation? network, LogMath math) : IDifferentiableScorer
{
    private const int Lanes = Codebooks.Lanes;

    private readonly NormalizedCepstra _normalized = new(Utterance.MaxFrames);
    private readonly GaussianSelection _selection = new(model.Codebooks, math);
    private readonly bool[] _isListed = new bool[model.Codebooks.Count];
    private readonly short[] _outputs = new short[model.Bridge.OutputCount];

    /// <summary>The bridge leaves its input here, and then each layer's outputs.</summary>
    private readonly short[] _workspace = new short[model.Bridge.WorkspaceLength];

    private int _frame;

    public int FrameStep => model.FrameStep;

    public void Load(Cepstra cepstra) => _normalized.Load(cepstra, model.Bridge.UsualMeanQ5);

    public ReadOnlySpan<short> TurnTo(int step)
    {
        _frame = model.FrameOf(step, _normalized.FrameCount);
        model.Bridge.Apply(_normalized, [_frame], _workspace, _outputs);
        ReadOnlySpan<short> features = _outputs.AsSpan(0, model.Bridge.FeatureCount);
        _selection.TurnTo(features);
        Array.Clear(_isListed);
        return features;
    }

    public void Share(Occupancy state, List<Occupancy> gaussians)
    {
        (int codebook, int streamCount) = (model.StateCodebooks[state.Index], model.Codebooks.StreamCount);
        if (!_isListed[codebook])
        {
            _selection.MakeQ8(codebook);
            _isListed[codebook] = true;
        }

        Span<float> parts = stackalloc float[Lanes];
        for (int stream = 0, size = model.Codebooks.Size; stream < streamCount; stream++)
        {
            ReadOnlySpan<short> listed = _selection.Gaussians(codebook)[(stream * Lanes)..];
            ReadOnlySpan<ushort> likelihoodsQ15 = _selection.LikelihoodsQ15(codebook)[(stream * Lanes)..];
            ReadOnlySpan<byte> weights = model.Weights.AsSpan((state.Index * streamCount + stream) * size);
            float total = 0;
            for (int lane = 0; lane < Lanes; lane++)
            {
                total += parts[lane] = (float)model.ScaleQ24[weights[listed[lane]]] * likelihoodsQ15[lane];
            }

            for (int lane = 0, first = (codebook * streamCount + stream) * size; lane < Lanes; lane++)
            {
                if (parts[lane] / total is > Occupancy.NegligibleShare and float share)
                {
                    gaussians.Add(state.ShareOf(first + listed[lane], share));
                }
            }
        }
    }

    public void Backpropagate(ReadOnlySpan<float> featureGradient, Occupancy[] states, Span<float> cepstrumGradient)
    {
        featureGradient.CopyTo(plain.OutputGradient);
        IDifferentiableScorer.Unstack(plain.InputGradient([]), _frame, cepstrumGradient);
        if (network is null)
        {
            return;
        }

        network.OutputGradient.Clear();
        featureGradient.CopyTo(network.OutputGradient);
        Span<float> byClassCost = network.OutputGradient[featureGradient.Length..];
        foreach (Occupancy state in byClassCost.IsEmpty ? [] : states)
        {
            byClassCost[model.StateClasses[state.Index]] -= state.GradientWeight / Fixed.OneQ8;
        }

        ReadOnlySpan<float> stack = network.InputGradient(_workspace)[..^NormalizedCepstra.SummaryLength];
        IDifferentiableScorer.Unstack(stack, _frame, cepstrumGradient);
    }
}
