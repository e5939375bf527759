using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>
/// The probe of a compiled model. On the way back, the utterance's mean and background count as fixed.
/// </summary>
internal sealed class TiedProbe(TiedMixtureModel model, LinearMap plain, LinearMap[] layers, LogMath math) : IProbe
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

    public void Share(Claim state, List<Claim> gaussians)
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
                if (parts[lane] / total is > Claim.NegligibleShare and float share)
                {
                    gaussians.Add(new Claim(first + listed[lane], share * state.Chance, share * state.Pull));
                }
            }
        }
    }

    public void Backpropagate(ReadOnlySpan<float> featureSlopes, IEnumerable<Claim> states, Span<float> cepstrumSlopes)
    {
        LinearMap.Unstack(plain.Backpropagate(featureSlopes), _frame, cepstrumSlopes);
        if (layers.Length == 0)
        {
            return;
        }

        float[] slopes = [.. featureSlopes, .. new float[_outputs.Length - featureSlopes.Length]];
        foreach (Claim state in model.StateClasses.Length > 0 ? states : [])
        {
            slopes[featureSlopes.Length + model.StateClasses[state.Index]] -= state.Pull / Fixed.OneQ8;
        }

        for (int layer = layers.Length - 1, at = _workspace.Length - _outputs.Length; layer > 0; layer--)
        {
            slopes = layers[layer].Backpropagate(slopes);
            at -= slopes.Length;
            for (int i = 0; i < slopes.Length; i++)
            {
                slopes[i] = _workspace[at + i] > 0 ? slopes[i] : 0;
            }
        }

        LinearMap.Unstack(
            layers[0].Backpropagate(slopes).AsSpan(..^NormalizedCepstra.SummaryLength), _frame, cepstrumSlopes);
    }
}
